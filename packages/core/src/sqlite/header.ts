const MAGIC = Buffer.from('SQLite format 3\0');

export const HEADER_BYTES = 100;
export const SIDE_SUFFIXES = ['-journal', '-shm', '-wal'] as const;

export function isDatabaseHeader(head: Buffer): boolean {
  return head.length >= HEADER_BYTES && head[0] === MAGIC[0] && MAGIC.compare(head, 0, MAGIC.length) === 0;
}
