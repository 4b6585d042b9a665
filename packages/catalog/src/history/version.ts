/** A name or path: text, or bytes where it may not be UTF-8. Both are stored as text, which SQLite orders by its bytes. */
export type Name = string | Buffer;

/** A type is stored as its place in this list. */
export const VERSION_TYPES = ['file', 'dir', 'symlink', 'fifo', 'chardev', 'blockdev', 'unknown'] as const;

/** One snapshot's place in the history. */
export interface Position {
  set: number;
  seq: number;
}

export interface VersionFacts {
  name: Name;
  /** 52 bits of a hash of the content: a file's chunks, a folder's tree or a link's target. */
  digest: number;
  type: number;
  size: number;
  /** In milliseconds. */
  mtime: number;
  mode: number;
  uid: number;
  gid: number;
  flags: number;
  /** A checksum of the extended attributes, or 0. */
  attributes: number;
  files: number;
  target: Name | null;
}

export interface Version extends VersionFacts {
  set: number;
  first: number;
  last: number | null;
}

/** Reads a name without loss. Only one that is not plain ASCII pays for a Buffer. */
export const exact = (column: string): string => `iif(${column} GLOB '*[^ -~]*', CAST(${column} AS BLOB), ${column})`;

export const VERSION_COLUMNS = `${exact('v.name')} AS name, v.set_num AS "set", first, last, digest, type, size, mtime,
  mode, uid, gid, flags, attributes, files, ${exact('target')} AS target`;

/** The versions that the snapshot at `:set` and `:seq` holds. */
export const HELD = 'set_num = :set AND first <= :seq AND (last IS NULL OR last >= :seq)';

const PAGE_ROWS = 2000;
export const NEXT_PAGE = `AND v.name > CAST(:after AS TEXT) ORDER BY v.name LIMIT ${PAGE_ROWS}`;

/** Rows in name order, a page at a time, so that no statement is left open between two of them. */
export function* inPages<Row>(page: (after: Name) => Row[], nameOf: (row: Row) => Name): Generator<Row, undefined> {
  for (let rows = page(''); ; rows = page(nameOf(rows.at(-1)!))) {
    yield* rows;
    if (rows.length < PAGE_ROWS) return;
  }
}
