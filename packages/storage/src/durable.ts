// Changes to a local disk that survive a power cut.
import { constants } from 'node:fs';
import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';

const PAGE = 4096;
const UNCACHED_FROM = 1024 * 1024;
/** What SMB, exFAT, FUSE and Windows answer when asked to sync a folder. */
const CANNOT_SYNC_FOLDERS = new Set([
  'EINVAL',
  'ENOTSUP',
  'EOPNOTSUPP',
  'ENOSYS',
  'EPERM',
  'EACCES',
  'EISDIR',
  'EBADF',
]);

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

export async function syncFolder(path: string): Promise<void> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, 'r');
    await handle.sync();
  } catch (error) {
    if (!CANNOT_SYNC_FOLDERS.has(codeOf(error))) throw error;
  } finally {
    await handle?.close();
  }
}

export async function makeFolder(path: string): Promise<void> {
  const first = await mkdir(path, { recursive: true, mode: 0o700 });
  if (first === undefined) return;
  for (let made = path; made !== dirname(made); made = dirname(made)) {
    await syncFolder(dirname(made));
    if (made.length <= first.length) break;
  }
}

/**
 * Writes whole pages past the system's cache, and gives how many bytes that was. It spares a copy, and leaves the cache to
 * the user's own files. Where the disk or the buffer's alignment does not allow it, that is none.
 */
async function writeUncached(path: string, data: Uint8Array): Promise<number> {
  if (data.length < UNCACHED_FROM || !constants.O_DIRECT) return 0;
  const handle = await open(path, constants.O_WRONLY | constants.O_DIRECT).catch(() => undefined);
  try {
    return (await handle?.write(data, 0, data.length - (data.length % PAGE), 0))?.bytesWritten ?? 0;
  } catch (error) {
    if (codeOf(error) !== 'EINVAL') throw error;
    return 0;
  } finally {
    await handle?.close();
  }
}

export async function writeDurably(path: string, data: Uint8Array): Promise<void> {
  const handle = await open(path, 'wx', 0o600);
  try {
    for (let done = await writeUncached(path, data); done < data.length; ) {
      const { bytesWritten } = await handle.write(data, done, data.length - done, done);
      if (bytesWritten === 0) throw Object.assign(new Error('the disk took no more bytes'), { code: 'ENOSPC' });
      done += bytesWritten;
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
}
