import type { Connection } from '../connection.js';
import { exact, HELD, inPages, type Name, NEXT_PAGE, type Position, type VersionFacts } from './version.js';

const ROW = '(?, CAST(? AS TEXT), ?, ?, NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, CAST(? AS TEXT))';
const ROW_VALUES = 16;
const BATCH_ROWS = 64;
const INSERT_ONE = `INSERT INTO history_versions VALUES ${ROW}`;
const INSERT_BATCH = `INSERT INTO history_versions VALUES ${Array(BATCH_ROWS).fill(ROW).join()}`;

/** Just enough of a version to tell whether it has changed. */
type Outline = [name: Name, digest: number, mark: number];

/** Adds one snapshot as its differences from the set's tip. It lives inside one transaction. */
export class HistoryWriter {
  readonly #c: Connection;
  readonly #tip: Position;
  readonly #pending: unknown[] = [];

  constructor(connection: Connection, tip: Position) {
    this.#c = connection;
    this.#tip = tip;
  }

  /** A folder's number, which is given out when it is first asked for. */
  dir(path: Name): number {
    const known = this.#c.sql<number>('SELECT id FROM history_dirs WHERE path = CAST(? AS TEXT)').pluck().get(path);
    const insert = this.#c.sql('INSERT INTO history_dirs (path) VALUES (CAST(? AS TEXT))');
    return known ?? Number(insert.run(path).lastInsertRowid);
  }

  /** What the tip has in a folder, in name order. Nothing that this writer does changes it. */
  before(dir: number): Generator<Outline, undefined> {
    const page = this.#c
      .sql<Outline>(
        `SELECT ${exact('name')}, digest, mark FROM history_versions v WHERE dir = :dir AND ${HELD} ${NEXT_PAGE}`,
      )
      .raw();
    return inPages(
      (after) => page.all({ ...this.#tip, dir, after }),
      ([name]) => name,
    );
  }

  /** `mark` is a checksum of the facts other than the name and the digest. */
  open(dir: number, facts: VersionFacts, mark: number): void {
    const { name, digest, type, size, mtime, mode, uid, gid, flags, attributes, files, target } = facts;
    const { set, seq } = this.#tip;
    const pending = this.#pending;
    pending.push(
      dir,
      name,
      set,
      seq + 1,
      digest,
      mark,
      type,
      size,
      mtime,
      mode,
      uid,
      gid,
      flags,
      attributes,
      files,
      target,
    );
    if (pending.length < BATCH_ROWS * ROW_VALUES) return;
    this.#c.sql(INSERT_BATCH).run(...pending);
    pending.length = 0;
  }

  /** Ends a name's version at the tip, and gives the type that it had. */
  close(dir: number, name: Name): number | undefined {
    return this.#c
      .sql<number>(
        `UPDATE history_versions SET last = :seq WHERE dir = :dir AND name = CAST(:name AS TEXT) AND ${HELD} RETURNING type`,
      )
      .pluck()
      .get({ ...this.#tip, dir, name });
  }

  /** Ends everything beneath a folder. `0` is the character after `/`. */
  closeBeneath(path: Name): void {
    this.#c
      .sql(
        `UPDATE history_versions SET last = :seq WHERE ${HELD} AND dir IN (
           SELECT id FROM history_dirs WHERE path = CAST(:path AS TEXT) UNION ALL
           SELECT id FROM history_dirs WHERE path > CAST(:path AS TEXT) || '/' AND path < CAST(:path AS TEXT) || '0')`,
      )
      .run({ ...this.#tip, path });
  }

  keepCuts(digest: number, lengths: Buffer): void {
    this.#c.sql('INSERT OR IGNORE INTO history_cuts VALUES (?, ?)').run(digest, lengths);
  }

  flush(): void {
    while (this.#pending.length > 0) this.#c.sql(INSERT_ONE).run(this.#pending.splice(0, ROW_VALUES));
  }
}
