import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { rotate } from '@holdfast/core';
import { AS_ORDINARY_USER, numbered, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const canTrace = process.env.HOLDFAST_REQUIRE_SERVERS === '1' || !spawnSync('strace', ['--help']).error;
const kept = ({ json }) => json.rotation.kept.map(({ id }) => id);
const backup = ['backup', 'source', '--full', '-t', '1', '-r', '1', '--json'];

test.runIf(canTrace)('the last copy of a file stays while its reads give EIO, and no longer', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { fine: 'text', failing: 'precious' });
  const good = (await box.backup()).snapshot;
  const watched = ['-P', join(box.source, 'failing'), '-e', 'inject=read,pread64:error=EIO'];
  const prefix = ['strace', '-f', '--seccomp-bpf', '-e', 'trace=read,pread64', '-o', join(box.root, 'log'), ...watched];
  for (let run = 0; run < 2; run++) {
    const result = await box.run(backup, { prefix });
    expect([result.code, kept(result)]).toEqual([3, [good, result.json.snapshot]]);
  }
  expect(kept(await box.ok(backup))).toHaveLength(1);
});

test('so does that of a folder which comes after a hundred other warnings', async () => {
  const box = new WarmSandbox();
  const locked = numbered(101, () => 'never read');
  writeTree(box.source, { 'z/deep/file': 'precious' });
  const good = (await box.backup()).snapshot;
  writeTree(box.source, locked);
  for (const name of [...Object.keys(locked), 'z/deep']) chmodSync(join(box.source, name), 0);
  writeTree(box.source, { fine: 'text' });
  for (let run = 0; run < 2; run++) {
    const result = await box.run(backup, { prefix: AS_ORDINARY_USER });
    expect(result.json.rotation.kept).toMatchObject([{ id: good, reasons: ['last copy of an unreadable file'] }, {}]);
  }
  chmodSync(join(box.source, 'z/deep'), 0o700);
});

test('and that of a source which stays missing, even once it is unpinned', async () => {
  const box = new WarmSandbox();
  const drive = join(box.root, 'drive');
  const sources = [box.source, drive];
  mkdirSync(drive);
  for (const folder of sources) writeTree(folder, { file: folder });
  const good = (await box.backup({ sources })).snapshot;
  renameSync(drive, `${drive}.away`);
  await box.backup({ sources });
  const last = (await box.backup({ sources })).snapshot;
  await box.ok(['unpin', good]);
  const result = await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
  expect(result.kept.map(({ id }) => id)).toEqual([good, last]);
});
