import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { describeTree, filesUnder, reused, seededBytes, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const setUp = reused(async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { 'notes.txt': 'notes', data: seededBytes(1, 300_000) });
  const { snapshot } = await box.backup();
  return { box, snapshot, to: `${box.root}/copy` };
});

test('copy creates a repository with the same password, and then finds it up to date', async () => {
  const { box, to } = await setUp();
  const first = await box.ok(['copy', '--to', to]);
  expect(first.stderr).toContain('with the same password');
  expect(first.stdout).toContain(`Copied 1 snapshot to ${to}`);
  expect((await box.ok(['copy', '--to', to])).stdout).toContain('is up to date');
  expect(describeTree((await box.restore('latest', {}, { location: to })).folder)).toEqual(describeTree(box.source));

  rmSync(to, { recursive: true });
  expect((await box.run(['copy', '--to', to])).code, 'an unplugged drive').toBe(10);
  expect(existsSync(to)).toBe(false);
});

test('copy takes another password from a file, and asks for one when it must', async () => {
  const { box, snapshot, to } = await setUp();
  await box.open(() => {}, { location: to, password: 'another' });
  const refused = await box.run(['copy', '--to', to]);
  expect(refused).toMatchObject({ code: 12, stderr: expect.stringContaining('--to-password-file') });
  writeFileSync(`${box.root}/password`, 'another\n');
  const { json } = await box.ok(['copy', '--to', to, '--to-password-file', 'password', '--json']);
  expect(json.copied).toMatchObject([{ id: snapshot, copy: filesUnder(`${to}/snapshots`)[0] }]);
});

test('a mistaken copy creates nothing, and damage in the source exits 4', async () => {
  const { box, to } = await setUp();
  const mistakes = [[], ['--to', ''], ['--to', box.location], ['--to', to, '-n', 'typo'], ['--to', to, 'latest~5']];
  const results = await Promise.all(mistakes.map((args) => box.run(['copy', '--json', ...args])));
  expect(results.map(({ json }) => json.error.code)).toEqual(['usage', 'usage', 'usage', 'not-found', 'not-found']);
  expect(existsSync(to)).toBe(false);

  await box.open(() => {}, { location: to });
  rmSync(`${box.location}/packs`, { recursive: true });
  expect(await box.run(['copy', '--to', to])).toMatchObject({ code: 4, stderr: expect.stringContaining('not copied') });
  expect(filesUnder(to).filter((name) => name.startsWith('snapshots'))).toEqual([]);
});
