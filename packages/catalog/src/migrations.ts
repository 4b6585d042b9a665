/** Step N takes a catalog from version N to N + 1. A released step is never edited. */
export const MIGRATIONS: readonly string[] = [
  `
  -- Changes whenever a chunk may have been lost, so that whatever was derived from its presence is checked again.
  CREATE TABLE epoch (value TEXT NOT NULL);
  INSERT INTO epoch VALUES (hex(randomblob(8)));

  CREATE TABLE index_files (id TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE packs (
    num INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    kind TEXT,
    size INTEGER NOT NULL,
    modified INTEGER,
    sound INTEGER NOT NULL,
    index_file TEXT
  );
  CREATE TABLE blocks (
    num INTEGER PRIMARY KEY AUTOINCREMENT,
    pack INTEGER NOT NULL,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    raw_length INTEGER NOT NULL
  );
  CREATE INDEX blocks_by_pack ON blocks (pack);
  CREATE TABLE chunks (
    id BLOB NOT NULL,
    block INTEGER NOT NULL,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    PRIMARY KEY (id, block)
  ) WITHOUT ROWID;

  CREATE TABLE check_queue (turn INTEGER PRIMARY KEY AUTOINCREMENT, pack TEXT NOT NULL UNIQUE);

  CREATE TABLE snapshot_records (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    time INTEGER NOT NULL,
    created INTEGER NOT NULL,
    size INTEGER NOT NULL,
    modified INTEGER,
    record TEXT NOT NULL
  );
  CREATE INDEX snapshots_by_set ON snapshot_records (name, time, created);
  CREATE TABLE pin_records (key TEXT PRIMARY KEY, snapshot TEXT NOT NULL, record TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE stat_sets (
    num INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    snapshot TEXT,
    epoch TEXT
  );
  CREATE TABLE stat_runs (set_num INTEGER NOT NULL, run INTEGER NOT NULL, PRIMARY KEY (set_num, run)) WITHOUT ROWID;
  CREATE TABLE stat_pages (
    num INTEGER PRIMARY KEY AUTOINCREMENT,
    set_num INTEGER NOT NULL,
    folder BLOB NOT NULL,
    last_name BLOB NOT NULL,
    run INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    data BLOB NOT NULL
  );
  CREATE INDEX stat_pages_by_folder ON stat_pages (set_num, folder, last_name, run);
  `,
];
