import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Pool } from '@holdfast/system';
import { describeTree, Sandbox, writeTree } from '@holdfast/testkit';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Staffing } from '../../src/backup/staffing.js';

function countingThreads() {
  const counted = { started: 0 };
  const listener = () => counted.started++;
  process.on('worker', listener);
  onTestFinished(() => void process.off('worker', listener));
  return counted;
}

describe.skipIf(process.platform === 'win32')("a library caller's thread", () => {
  test('serves the next backup too, unless the environment has changed', async () => {
    const [box, other] = await Promise.all([new Sandbox().init(), new Sandbox().init()]);
    writeTree(box.source, { file: 'one' });
    writeTree(other.source, { file: 'two' });
    const threads = countingThreads();
    vi.stubEnv('SOME_SETTING', box.root);
    await box.backup();
    await other.backup();
    await new Promise(setImmediate);
    expect(threads.started).toBe(1);
    vi.stubEnv('SOME_SETTING', other.root);
    await box.backup();
    expect(threads.started).toBe(2);
    for (const one of [box, other])
      expect(describeTree((await one.restore()).folder)).toEqual(describeTree(one.source));
  });

  test('remembers nothing of the folder that it last restored to', async () => {
    const box = new Sandbox();
    const usual = process.umask(0o022);
    onTestFinished(() => void process.umask(usual));
    writeTree(box.source, { file: 'one' });
    await box.backup();
    const to = join(box.root, 'out');
    for (const mask of [0o022, 0o077]) {
      process.umask(mask);
      rmSync(to, { recursive: true, force: true });
      expect(describeTree((await box.restore('latest', { to })).folder)).toEqual(describeTree(box.source));
    }
  });
});

test.each([
  ['nearly all files are done', { files: 999_999, bytesRead: 1000, isOpen: true }, 3],
  ['the key is still being derived', { files: 0, bytesRead: 0, isOpen: false }, 3],
  ['most files are still ahead', { files: 10, bytesRead: 0, isOpen: true }, 4],
  ['much is being read', { files: 999_999, bytesRead: 1e8, isOpen: false }, 4],
])('when %s, a scan that expected little has the right number of threads', (_, standing, size) => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  const pool = new Pool(4, () => ({ load: 0 }));
  const staffing = new Staffing(pool, { mayGrow: false, expectsLittle: true });
  staffing.expectedFiles = 1_000_000;
  now.mockReturnValue(600);
  staffing.review({ ...standing, isHeldUp: false });
  expect(pool.size).toBe(size);
});
