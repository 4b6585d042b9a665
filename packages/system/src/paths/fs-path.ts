import { closeSync, constants, openSync } from 'node:fs';
import { bytesOf } from './bytes.js';

/** Linux takes a path of this many bytes in one call. */
const MAX_CALL = 4095;
const STEP = 3800;
/** Bounds how deep a walk can go. Windows has the same limit. */
const MAX_PATH = 32_767;
/** Linux's flag for a descriptor that only names a place, and so needs no permission on it. */
export const O_PATH = 0o10000000;
/** Far more than the paths that one call takes. */
const MAX_OPEN = 16;

const opened: number[] = [];

function keep(descriptor: number): void {
  if (opened.push(descriptor) > MAX_OPEN) closeSync(opened.shift()!);
  if (opened.length === 1)
    queueMicrotask(() => {
      for (const one of opened.splice(0)) closeSync(one);
    });
}

/** Opens the upper folders of a long path, and names the rest from the last of them. */
function shortened(path: Buffer): Buffer {
  let rest = path;
  for (let descriptor = -1; ; ) {
    const cut = rest.lastIndexOf('/', STEP);
    if (rest.length <= MAX_CALL || cut < 32) {
      if (descriptor >= 0) keep(descriptor);
      return rest;
    }
    const above = descriptor;
    try {
      descriptor = openSync(rest.subarray(0, cut), O_PATH | constants.O_DIRECTORY);
    } catch (error) {
      // That there is no such file is for the caller's own call to find.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return Buffer.from('/proc/self/fd/none/none');
      throw error;
    } finally {
      if (above >= 0) closeSync(above);
    }
    rest = Buffer.concat([Buffer.from(`/proc/self/fd/${descriptor}`), rest.subarray(cut)]);
  }
}

/** A path in the form that `node:fs` takes without loss, for a call that is awaited. */
export function textOrBytes(text: string): string | Buffer {
  return text.isWellFormed() ? text : bytesOf(text);
}

/** The same for a synchronous call, to be made at once. On Linux it may then be longer than the system allows. */
export function fsPath(text: string): string | Buffer {
  if (text.length * 3 <= MAX_CALL || process.platform !== 'linux') return textOrBytes(text);
  const bytes = bytesOf(text);
  return bytes.length > MAX_PATH ? bytes : shortened(bytes);
}
