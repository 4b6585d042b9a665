import { type BigIntStats, constants, fstatSync, lstatSync } from 'node:fs';
import { fsPath } from '../paths/fs-path.js';
import { placeOf } from './held-folder.js';
import { AT_EMPTY_PATH, AT_SYMLINK_NOFOLLOW, linux } from './libc.js';

/** What Holdfast uses of a `BigIntStats`, whose dates cost more to make than the system call does. */
export type FileStat = Pick<
  BigIntStats,
  | 'dev'
  | 'ino'
  | 'mode'
  | 'nlink'
  | 'uid'
  | 'gid'
  | 'rdev'
  | 'size'
  | 'blocks'
  | 'mtimeNs'
  | 'ctimeNs'
  | 'birthtimeNs'
  | 'isFile'
  | 'isDirectory'
  | 'isSymbolicLink'
  | 'isBlockDevice'
>;

const { S_IFMT, S_IFREG, S_IFDIR, S_IFLNK, S_IFBLK } = constants;
/** The basic fields, and the time of birth. */
const WANTED = 0xfff;
const BIGINT = { bigint: true } as const;

/** In a `struct statx`, by 32-bit words. */
export const [BLOCKS, ATIME, CTIME, MTIME, USED_WORDS, STATX_WORDS] = [12, 16, 24, 28, 36, 64] as const;
const [NLINK, UID, GID, MODE, INO, SIZE, BTIME, RDEV, DEV] = [4, 5, 6, 7, 8, 10, 20, 32, 34] as const;

const result = Buffer.alloc(4 * STATX_WORDS);
const resultWords = new Uint32Array(result.buffer, result.byteOffset, STATX_WORDS);
const resultLongs = new BigInt64Array(result.buffer, result.byteOffset, STATX_WORDS / 2);
const lastResult = (): Statx => new Statx(resultWords, resultLongs, 0);

/** The four bytes after a time's nanoseconds are zeros. */
export const nanosAt = (longs: BigInt64Array, at: number): bigint =>
  longs[at / 2]! * 1_000_000_000n + longs[at / 2 + 1]!;

/** The major and the minor number, joined as the C library does. */
function deviceAt(words: Uint32Array, at: number): bigint {
  const major = words[at]!;
  const minor = words[at + 1]!;
  return BigInt((minor & 0xff) + (major & 0xfff) * 2 ** 8 + (minor >>> 8) * 2 ** 20 + (major >>> 12) * 2 ** 44);
}

export class Statx implements FileStat {
  readonly #type: number;
  dev: bigint;
  ino: bigint;
  mode: bigint;
  nlink: bigint;
  uid: bigint;
  gid: bigint;
  rdev: bigint;
  size: bigint;
  blocks: bigint;
  mtimeNs: bigint;
  ctimeNs: bigint;
  birthtimeNs: bigint;

  /** Takes two views of the same memory, and the word at which the structure starts. */
  constructor(words: Uint32Array, longs: BigInt64Array, at: number) {
    this.#type = words[at + MODE]! & S_IFMT;
    this.dev = deviceAt(words, at + DEV);
    this.ino = longs[(at + INO) / 2]!;
    this.mode = BigInt(words[at + MODE]! & 0xffff);
    this.nlink = BigInt(words[at + NLINK]!);
    this.uid = BigInt(words[at + UID]!);
    this.gid = BigInt(words[at + GID]!);
    this.rdev = deviceAt(words, at + RDEV);
    this.size = longs[(at + SIZE) / 2]!;
    this.blocks = longs[(at + BLOCKS) / 2]!;
    this.mtimeNs = nanosAt(longs, at + MTIME);
    this.ctimeNs = nanosAt(longs, at + CTIME);
    this.birthtimeNs = nanosAt(longs, at + BTIME);
  }

  isFile(): boolean {
    return this.#type === S_IFREG;
  }

  isDirectory(): boolean {
    return this.#type === S_IFDIR;
  }

  isSymbolicLink(): boolean {
    return this.#type === S_IFLNK;
  }

  isBlockDevice(): boolean {
    return this.#type === S_IFBLK;
  }
}

function examined(path: string): boolean {
  if (!linux()) return false;
  const { folder, name } = placeOf(path);
  return linux()!.statx(folder, name, AT_SYMLINK_NOFOLLOW, WANTED, result) === 0;
}

/** `lstatSync` for a native path. */
export function statOfPath(path: string): FileStat {
  return examined(path) ? lastResult() : lstatSync(fsPath(path), BIGINT);
}

export function statOfFile(file: number): FileStat {
  return linux()?.statx(file, '', AT_EMPTY_PATH, WANTED, result) === 0 ? lastResult() : fstatSync(file, BIGINT);
}
