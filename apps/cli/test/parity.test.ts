import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, flip, seededBytes, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a job and its copy get their own parity, and the commands say what it mends', async () => {
  const box = await new WarmSandbox().init();
  const copy = join(box.root, 'copy');
  await box.open(() => {}, { location: copy });
  const content = seededBytes(1, 100_000);
  writeTree(box.source, { file: content });
  const job = `repository = 'repo'\nparity = 5\n[jobs.a]\nsources = 'source'\ncopy_to = { repository = 'copy', parity = 20 }\n`;
  writeTree(box.root, { 'holdfast.toml': job });
  await box.ok(['run', '--config', join(box.root, 'holdfast.toml')]);
  expect(filesUnder(join(box.location, 'parity/percent'))).toEqual(['1.5.a', '1.5.b']);
  expect(filesUnder(join(copy, 'parity/percent'))).toEqual(['1.20.a', '1.20.b']);
  expect((await box.ok(['protect', '--parity', '10%'])).stdout).toContain('Parity is set to 10%');

  for (const pack of filesUnder(join(box.location, 'packs'))) flip(join(box.location, 'packs', pack));
  rmSync(join(box.location, 'keys'), { recursive: true });
  const { stderr } = await box.ok(['restore', 'latest', box.source, '--to', join(box.root, 'out')]);
  expect(stderr).toMatch(/spare copy was read.*mended from parity/s);
  expect(readFileSync(join(box.root, 'out/source/file')).equals(content)).toBe(true);
  const checked = await box.run(['check', '--read-data']);
  expect(checked.code).not.toBe(0);
  expect(checked.stdout).toMatch(/Parity can mend it.*Its margin is [23] of 4/s);
});
