import { closeSync, constants, lstatSync, openSync, readSync } from 'node:fs';
import { errnoOf } from '../../error.js';
import { fsPath } from '../../paths/bytes.js';

// Should a file become a link or a FIFO after it was examined, it is neither followed nor waited on.
const FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
let keepAccessTime = constants.O_NOATIME ?? 0;

export function openSource(native: string): number {
  try {
    return openSync(fsPath(native), FLAGS | keepAccessTime);
  } catch (error) {
    // Only a file's owner may ask for its access time to be left alone.
    if (errnoOf(error) !== 'EPERM' || keepAccessTime === 0) throw error;
    keepAccessTime = 0;
    return openSource(native);
  }
}

/** Fills a buffer, and gives the length read, which is less only at the file's end. */
export function readFully(file: number, target: Buffer, position: number): number {
  let done = 0;
  while (done < target.length) {
    const count = readSync(file, target, done, target.length - done, position + done);
    if (count === 0) break;
    done += count;
  }
  return done;
}

/** The first bytes of a regular file, or nothing for any other kind. */
export function readHead(native: string, length: number): Buffer | undefined {
  const stat = lstatSync(fsPath(native));
  if (!stat.isFile()) return undefined;
  const file = openSource(native);
  try {
    const head = Buffer.allocUnsafe(Math.min(length, stat.size));
    return head.subarray(0, readFully(file, head, 0));
  } finally {
    closeSync(file);
  }
}
