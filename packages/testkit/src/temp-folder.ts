import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, statfsSync } from 'node:fs';
import { release, tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { sweepSize } from './sweeps.js';

/** Whether `/dev/shm` can stand in for a disk: it has room, runs programs, and keeps attributes, as it does since Linux 6.6. */
function hasMemoryDisk(): boolean {
  if (process.platform !== 'linux' || release().localeCompare('6.6', 'en', { numeric: true }) < 0) return false;
  const mounts = readFileSync('/proc/mounts', 'utf8').split('\n');
  const mount = mounts.findLast((line) => line.includes(' /dev/shm '));
  if (!mount?.includes(' tmpfs rw') || mount.includes('noexec')) return false;
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize > 2 ** 32;
}

/** Where files are cheapest to make, for a test that any file system will do for. With the whole sweeps, it is the disk. */
export const IN_MEMORY = sweepSize(hasMemoryDisk() ? '/dev/shm' : tmpdir(), tmpdir());

export function removeFolder(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    spawnSync('chmod', ['-R', 'u+rwx', folder]);
    spawnSync('rm', ['-rf', folder]);
  }
}

/** An empty folder that is removed when the running test ends. */
export function tempFolder(parent = tmpdir()): string {
  const folder = realpathSync(mkdtempSync(join(parent, 'holdfast-test-')));
  onTestFinished(() => removeFolder(folder));
  return folder;
}
