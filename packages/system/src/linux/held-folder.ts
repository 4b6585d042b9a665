import { closeSync, constants, openSync, readdirSync } from 'node:fs';
import { fsPath } from '../paths/fs-path.js';
import { AT_FDCWD, forC, linux, O_CLOEXEC, type Text } from './libc.js';

// While a thread holds a folder, the kernel need not walk down to it for each name in it. A call that fails this way is
// made again by `node:fs`, whose error is then the one reported.

interface Held {
  /** Its path, and a slash. */
  prefix: string;
  descriptor: number;
  /** Whether the descriptor has given names, and must be wound back to give them again. */
  listed?: boolean;
}

let held: Held | undefined;
const NOTHING: Disposable = { [Symbol.dispose]() {} };
const place = { folder: AT_FDCWD, name: '' as Text };

/** The arguments for a call that takes a folder and a name. They last until the next use. */
export function placeOf(path: string): Readonly<typeof place> {
  const start = held?.prefix.length ?? 0;
  const isInside = held !== undefined && path.slice(0, start) === held.prefix && !path.includes('/', start);
  place.folder = isInside ? held!.descriptor : AT_FDCWD;
  place.name = forC(fsPath(isInside ? path.slice(start) : path));
  return place;
}

/** -1 if it fails. */
export function tryOpen(path: string, flags: number, mode: number): number {
  if (!linux()) return -1;
  const { folder, name } = placeOf(path);
  return linux()!.openat(folder, name, flags | O_CLOEXEC, mode);
}

/** `openSync` for the native path of something that exists. */
export function openPath(path: string, flags: number): number {
  const file = tryOpen(path, flags, 0);
  return file >= 0 ? file : openSync(fsPath(path), flags);
}

/** Holds a folder until the result is disposed of, if it can. Nothing may be awaited meanwhile. */
export function holdFolder(path: string): Disposable {
  const prefix = path.endsWith('/') ? path : `${path}/`;
  if (held?.prefix === prefix) return NOTHING;
  let descriptor = -1;
  try {
    descriptor = tryOpen(path, constants.O_RDONLY | constants.O_DIRECTORY, 0);
  } catch {
    // Each call on what is in it will meet the same obstacle, and say so.
  }
  if (descriptor < 0) return NOTHING;
  const outer = held;
  held = { prefix, descriptor };
  return {
    [Symbol.dispose]() {
      held = outer;
      closeSync(descriptor);
    },
  };
}

export const listing = Buffer.allocUnsafeSlow(64 * 1024);
/** In a `linux_dirent64`. */
export const NAME_AT = 19;
export const entryLength = (at: number): number => listing[at + 16]! | (listing[at + 17]! << 8);
let dirty = listing.length;

/** Fills `listing` with each run of a held folder's entries, while `take` says so. False unless it took them all. */
export function eachListing(path: string, take: (folder: number, length: number) => boolean): boolean {
  if (held?.prefix !== `${path}/`) return false;
  const { descriptor } = held;
  if (held.listed && Number(linux()!.lseek(descriptor, 0, 0)) !== 0) return false;
  held.listed = true;
  for (;;) {
    // The kernel leaves the padding after each name as it finds it.
    if (dirty > 0) listing.fill(0, 0, dirty);
    const length = linux()!.getdents64(descriptor, listing, listing.length);
    dirty = length < 0 ? listing.length : length;
    if (length <= 0) return length === 0;
    if (!take(descriptor, length)) return false;
  }
}

/** A folder's names in any order, as latin1: one character to a byte. */
export function rawNamesIn(path: string): string[] {
  const names: string[] = [];
  const whole = eachListing(path, (_, length) => {
    const text = listing.toString('latin1', 0, length);
    for (let at = 0; at < length; at += entryLength(at)) {
      const name = text.slice(at + NAME_AT, text.indexOf('\0', at + NAME_AT));
      if (name !== '.' && name !== '..') names.push(name);
    }
    return true;
  });
  return whole ? names : readdirSync(fsPath(path), 'latin1');
}
