import { Connection } from '../connection.js';
import type { Name } from './version.js';

export interface SpooledChange {
  num: number;
  /** The caller's own record. */
  body: string;
}

/** Holds the changes of one diff in a nameless temporary file, so that renames can be paired among any number of them. */
export class ChangeSpool {
  readonly #c = new Connection('');

  constructor() {
    this.#c.db.exec(`
      PRAGMA journal_mode = OFF;
      CREATE TABLE changes (num INTEGER PRIMARY KEY, added INTEGER NOT NULL, body TEXT NOT NULL);
      CREATE TABLE lost (size INTEGER, digest INTEGER, name TEXT, num INTEGER, PRIMARY KEY (size, digest, name, num)) WITHOUT ROWID;
      BEGIN;
    `);
  }

  /** `added` marks a file that may turn out to be a removed one under a new name. */
  push(body: string, added: boolean): number {
    return Number(
      this.#c.sql('INSERT INTO changes (added, body) VALUES (?, ?)').run(Number(added), body).lastInsertRowid,
    );
  }

  /** Offers a removed file as the origin of a rename. */
  offer(num: number, size: number, digest: number, name: Name): void {
    this.#c.sql('INSERT INTO lost VALUES (?, ?, CAST(? AS TEXT), ?)').run(size, digest, name, num);
  }

  /** Some of the digests on offer at one size. */
  offered(size: number, limit: number): number[] {
    return this.#c.sql<number>('SELECT DISTINCT digest FROM lost WHERE size = ? LIMIT ?').pluck().all(size, limit);
  }

  /** Takes out a removed file with this content, and with this name if one is given. */
  take(size: number, digest: number, name?: Name): string | undefined {
    const named = name === undefined ? '' : 'AND name = CAST(:name AS TEXT)';
    const alike = 'lost WHERE size = :size AND digest = :digest';
    const found = this.#c
      .sql<{ num: number; name: Buffer }>(`SELECT num, CAST(name AS BLOB) AS name FROM ${alike} ${named} LIMIT 1`)
      .get({ size, digest, name });
    if (!found) return undefined;
    const { num } = found;
    this.#c.sql(`DELETE FROM ${alike} AND name = CAST(:name AS TEXT) AND num = :num`).run({ size, digest, ...found });
    return this.#c.sql<string>('DELETE FROM changes WHERE num = ? RETURNING body').pluck().get(num);
  }

  replace({ num, body }: SpooledChange, added: boolean): void {
    this.#c.sql('UPDATE changes SET body = ?, added = ? WHERE num = ?').run(body, Number(added), num);
  }

  /** In the order that they came. */
  *read({ onlyAdded = false } = {}): Generator<SpooledChange> {
    const page = this.#c.sql<SpooledChange>(
      'SELECT num, body FROM changes WHERE num > ? AND added >= ? ORDER BY num LIMIT 1000',
    );
    const least = Number(onlyAdded);
    for (let rows = page.all(0, least); rows.length > 0; rows = page.all(rows.at(-1)!.num, least)) yield* rows;
  }

  [Symbol.dispose](): void {
    this.#c.close();
  }
}
