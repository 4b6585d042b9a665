import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test.each(['flag', 'job'])('the guard is turned off by a %s', async (how) => {
  const box = new WarmSandbox();
  const config = `[jobs.spool]\nsources = [${JSON.stringify(box.source)}]\nguard = false\n`;
  writeTree(box.root, { 'source/file': 'text', 'jobs.toml': config });
  await box.backup({ name: 'spool' });
  rmSync(join(box.source, 'file'));
  const job = ['run', 'spool', '--config', join(box.root, 'jobs.toml')];
  await box.ok(how === 'job' ? job : ['backup', box.source, '-n', 'spool', '--no-guard']);
  expect((await box.ok(['snapshots', '--json'])).json).toMatchObject([{ pinned: false }, { pinned: false }]);
});
