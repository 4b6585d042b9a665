// Changes to a local disk that survive a power cut.
import { constants } from 'node:fs';
import { type FileHandle, mkdir, open, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { share, sharingIn } from './sharing.js';

const PAGE = 4096;
const UNCACHED_FROM = 1024 * 1024;
/** How a file system says that it has no such operation. */
const UNSUPPORTED = ['EINVAL', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS'];
/** What SMB, exFAT, FUSE and Windows answer when asked to sync a folder, or to write past the cache. */
const REFUSED = [...UNSUPPORTED, 'EPERM', 'EACCES', 'EISDIR', 'EBADF'];
const FUSE_MAGIC = 0x65735546;

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

export async function syncFolder(path: string): Promise<void> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, 'r');
    await handle.sync();
  } catch (error) {
    if (!REFUSED.includes(codeOf(error))) throw error;
  } finally {
    await handle?.close();
  }
}

/** Makes a folder of a repository, and those above it, where they are missing. */
export async function makeFolder(path: string, repository: string): Promise<void> {
  const parent = dirname(path);
  if (parent === path || (await stat(path).catch(() => undefined))) return;
  await makeFolder(parent, repository);
  const sharing = await sharingIn(parent, repository);
  try {
    await mkdir(path, 0o700);
    if (sharing) {
      const handle = await open(path, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
      await share(handle, sharing).finally(() => handle.close());
    }
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  await syncFolder(parent);
}

/**
 * Writes whole pages past the system's cache, and gives how many bytes that was. It spares a copy, and leaves the cache to
 * the user's own files. Where the disk or the buffer's alignment does not allow it, that is none.
 */
async function writeUncached(path: string, data: Uint8Array): Promise<number> {
  if (data.length < UNCACHED_FROM || !constants.O_DIRECT) return 0;
  // A mount of remote storage may take each handle for an upload of its own, and fail the other one.
  if ((await statfs(dirname(path)).catch(() => undefined))?.type === FUSE_MAGIC) return 0;
  const flags = constants.O_WRONLY | constants.O_DIRECT | constants.O_NOFOLLOW;
  const handle = await open(path, flags).catch(() => undefined);
  try {
    return (await handle?.write(data, 0, data.length - (data.length % PAGE), 0))?.bytesWritten ?? 0;
  } catch (error) {
    if (!REFUSED.includes(codeOf(error))) throw error;
    return 0;
  } finally {
    await handle?.close();
  }
}

export async function writeDurably(path: string, data: Uint8Array, repository: string): Promise<void> {
  const sharing = await sharingIn(dirname(path), repository);
  const handle = await open(path, 'wx', 0o600);
  try {
    if (sharing) await share(handle, sharing);
    for (let done = await writeUncached(path, data); done < data.length; ) {
      const { bytesWritten } = await handle.write(data, done, data.length - done, done);
      if (bytesWritten === 0) throw Object.assign(new Error('the disk took no more bytes'), { code: 'ENOSPC' });
      done += bytesWritten;
    }
    await handle.sync().catch((error: unknown) => {
      // Such a mount stores the file when it is closed, and reports a failure then.
      if (!UNSUPPORTED.includes(codeOf(error))) throw error;
    });
  } finally {
    await handle.close();
  }
}
