import { isUtf8 } from 'node:buffer';
import { SQLITE_MAGIC as MAGIC, readHead, SMALLEST_PAGE } from './open-source.js';

export const HEADER_BYTES = 100;
export const SIDE_SUFFIXES = ['-journal', '-shm', '-wal'] as const;
export type SideSuffix = (typeof SIDE_SUFFIXES)[number];

export function isDatabaseHeader(head: Buffer): boolean {
  return head.length >= HEADER_BYTES && head[0] === MAGIC[0] && MAGIC.compare(head, 0, MAGIC.length) === 0;
}

export const isWholePages = (size = 0): boolean => size > 0 && size % SMALLEST_PAGE === 0;

/** Nothing that SQLite writes begins as text, encrypted or not. The last character may be cut short. */
export function isText(head: Buffer): boolean {
  if (head.length === 0 || head.some((byte) => byte < 9 || (byte > 13 && byte < 27))) return false;
  return [0, 1, 2, 3].some((cut) => cut < head.length && isUtf8(head.subarray(0, head.length - cut)));
}

/** An encrypted database has no header, but it is whole pages. */
export function mayBeDatabase(size: number, head: Buffer): boolean {
  return isDatabaseHeader(head) || (isWholePages(size) && !isText(head));
}

export function isWalHeader(head: Buffer): boolean {
  return head[19] === 2;
}

/** Whether a path is a readable database, and no link to one. */
export function isDatabaseFile(native: string): boolean {
  try {
    const head = readHead(native, HEADER_BYTES);
    return head !== undefined && isDatabaseHeader(head);
  } catch {
    return false;
  }
}
