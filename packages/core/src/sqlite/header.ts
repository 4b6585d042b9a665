import { readHead } from '../backup/scan/open-source.js';

const MAGIC = Buffer.from('SQLite format 3\0');

export const HEADER_BYTES = 100;
export const SIDE_SUFFIXES = ['-journal', '-shm', '-wal'] as const;
export type SideSuffix = (typeof SIDE_SUFFIXES)[number];

export function isDatabaseHeader(head: Buffer): boolean {
  return head.length >= HEADER_BYTES && head[0] === MAGIC[0] && MAGIC.compare(head, 0, MAGIC.length) === 0;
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
