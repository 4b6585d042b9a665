import { rmSync } from 'node:fs';
import { filesUnder, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';

test('a restore takes patterns as people type them, going by the snapshot and not the disk', async () => {
  const box = new Sandbox();
  vi.stubEnv('HOME', box.root);
  onTestFinished(() => void vi.unstubAllEnvs());
  writeTree(box.source, { a: '', b: '', c: '', d: '', e: '' });
  await box.backup();
  rmSync(box.source, { recursive: true });
  const patterns = ['~/source/a', './b', `${box.root}/*/c`, 'source/d'];
  const restored = async (options) => filesUnder((await box.restore('latest', options)).folder);
  expect(await restored({ includes: patterns })).toEqual(['a', 'b', 'c', 'd']);
  expect(await restored({ excludes: patterns })).toEqual(['e']);

  writeTree(box.source, { data: '', 'source/data': '' });
  await box.backup();
  rmSync(box.source, { recursive: true });
  expect(await restored({ excludes: ['source/data'] })).toEqual(['data']);
});
