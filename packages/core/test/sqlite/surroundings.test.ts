import { chmodSync, chownSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AS_ORDINARY_USER, CliSandbox, describeTree } from '@holdfast/testkit';
import { expect, test, vi } from 'vitest';
import { connectTo, createBank, RAISE, scratchFiles, totalOf } from './programs.js';

test('databases in a folder that cannot be written are copied whole', async () => {
  const box = await new CliSandbox().init();
  await connectTo(createBank(join(box.source, 'live'), 'WAL'), RAISE);
  await (await connectTo(createBank(join(box.source, 'crashed'), 'WAL'), RAISE)).crash();
  createBank(join(box.source, 'idle'), 'WAL');
  for (const name of Object.keys(describeTree(box.source))) chmodSync(join(box.source, name), 0o555);
  await box.ok(['backup', box.source], { prefix: AS_ORDINARY_USER });
  const { folder } = await box.restore();
  for (const name of Object.keys(describeTree(folder))) chmodSync(join(folder, name), 0o755);
  expect(['live', 'crashed', 'idle'].map((name) => totalOf(join(folder, name)))).toEqual([10_100, 10_100, 10_000]);
});

test('a database that cannot take in its log is not replaced', async () => {
  const box = new CliSandbox();
  const path = createBank(join(box.source, 'bank'), 'WAL');
  await box.backup();
  await (await connectTo(path, RAISE)).crash();
  chmodSync(path, 0o444);
  const result = await box.run(['restore', 'latest', path, '--in-place', '--overwrite'], { prefix: AS_ORDINARY_USER });
  expect(result).toMatchObject({ code: 3, stderr: expect.stringContaining('left alone') });
  chmodSync(path, 0o644);
  expect(totalOf(path)).toBe(10_100);
});

test.runIf(process.getuid?.() === 0)("another user's database keeps its owner, and gains no files", async () => {
  const box = new CliSandbox();
  await (await connectTo(createBank(join(box.source, 'crashed'), 'WAL'), RAISE)).crash();
  createBank(join(box.source, 'idle'), 'WAL');
  for (const name of Object.keys(describeTree(box.source))) chownSync(join(box.source, name), 1234, 4321);
  const before = describeTree(box.source);
  await box.backup();
  expect(describeTree(box.source)).toEqual(before);
  expect(statSync(join((await box.restore()).folder, 'crashed'))).toMatchObject({ uid: 1234, gid: 4321 });
});

test.runIf(process.platform === 'linux').each([
  ['by the helper when the backup is killed', false],
  ['by the next backup when both are killed', true],
])('a private copy is removed %s', async (_name, both) => {
  const box = await new CliSandbox().init();
  await connectTo(createBank(join(box.source, 'bank'), 'WAL', 30_000), RAISE);
  const { child, done } = box.start(['backup', box.source, '--compression', 'max']);
  const findCopy = () => {
    try {
      return scratchFiles(box).find((name) => name.endsWith('copy'));
    } catch {
      return undefined;
    }
  };
  while (!findCopy() && child.exitCode === null) await sleep(2);
  child.kill('SIGSTOP');
  const copy = join(box.home, 'cache', findCopy()!);
  expect([copy, dirname(copy)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
  const helper = Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'latin1'));
  expect(helper).toBeGreaterThan(1);
  if (both) process.kill(helper, 'SIGKILL');
  child.kill('SIGKILL');
  await done;
  if (both) {
    expect(scratchFiles(box)).not.toEqual([]);
    await box.backup({ excludes: ['bank*'] });
  }
  await vi.waitFor(() => expect(scratchFiles(box)).toEqual([]), 20_000);
});
