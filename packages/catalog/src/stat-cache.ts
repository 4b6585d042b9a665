import { crc32 } from 'node:zlib';
import type { Connection } from './connection.js';

/** What a backup last saw of a run of names in one folder. Most folders are one page. With no `lastName`, it is a memo of the whole folder. */
export interface StatPage {
  folder: Buffer;
  lastName: Buffer;
  data: Buffer;
}

export interface StatSet {
  num: number;
  /** The snapshot that holds every chunk that the set's pages mention, and the epoch in which that was confirmed. */
  snapshot: string | null;
  epoch: string | null;
}

interface Row {
  num: number;
  reaches: number;
  checksum: number;
  data: Buffer;
}

/** Lets a backup skip unchanged files. A run's pages stay invisible until its snapshot is written. */
export class StatCache {
  readonly #c: Connection;

  constructor(connection: Connection) {
    this.#c = connection;
  }

  set(name: string): StatSet {
    const find = this.#c.sql<StatSet>('SELECT num, snapshot, epoch FROM stat_sets WHERE name = ?');
    if (!find.get(name)) this.#c.sql('INSERT OR IGNORE INTO stat_sets (name) VALUES (?)').run(name);
    return find.get(name)!;
  }

  /** The pages that may hold names from `first` to `last`, in order. One that has rotted is left out. */
  pages(set: number, folder: Buffer, first: Buffer, last: Buffer): { num: number; data: Buffer }[] {
    const next = this.#c.sql<Row>(
      `SELECT num, last_name >= ? AS reaches, checksum, data FROM stat_pages p
       WHERE set_num = ? AND folder = ? AND last_name >= ?
         AND EXISTS (SELECT 1 FROM stat_runs r WHERE r.set_num = p.set_num AND r.run = p.run)
       ORDER BY last_name LIMIT 1 OFFSET ?`,
    );
    const found: Row[] = [];
    for (let skip = 0; ; skip++) {
      const row = next.get(last, set, folder, first, skip);
      if (row && Buffer.isBuffer(row.data) && crc32(row.data) === row.checksum) found.push(row);
      if (!row || row.reaches) return found;
    }
  }

  /** All of a folder's rows, and its memo unless that has rotted. */
  folder(set: number, folder: Buffer): { rows: number[]; memo: string | undefined } {
    const found = this.#c
      .sql<[number, number, unknown]>(
        `SELECT num, iif(last_name = x'', checksum, 0), iif(last_name = x'', CAST(data AS TEXT), NULL) FROM stat_pages p
         WHERE set_num = ? AND folder = ?
           AND EXISTS (SELECT 1 FROM stat_runs r WHERE r.set_num = p.set_num AND r.run = p.run)`,
      )
      .raw()
      .all(set, folder);
    const memo = found.find(([, checksum, text]) => typeof text === 'string' && crc32(text) === checksum);
    return { rows: found.map(([num]) => num), memo: memo?.[2] as string | undefined };
  }

  stage(set: number, run: number, pages: readonly StatPage[]): void {
    const insert = this.#c.sql(
      'INSERT INTO stat_pages (set_num, folder, last_name, run, checksum, data) VALUES (?, ?, ?, ?, ?, ?)',
    );
    this.#c.write(() => {
      for (const { folder, lastName, data } of pages) insert.run(set, folder, lastName, run, crc32(data), data);
    });
  }

  /** Makes a run's pages, with the older ones that it found unchanged, the whole of the set's cache. */
  commit(set: StatSet, run: number, unchanged: readonly number[]): void {
    this.#c.write(() => {
      this.#c
        .sql(
          'DELETE FROM stat_pages INDEXED BY stat_pages_by_folder WHERE set_num = ? AND run != ? AND num NOT IN (SELECT value FROM json_each(?))',
        )
        .run(set.num, run, JSON.stringify(unchanged));
      this.#c.sql('DELETE FROM stat_runs WHERE set_num = ?').run(set.num);
      this.#c.sql('INSERT INTO stat_runs SELECT DISTINCT set_num, run FROM stat_pages WHERE set_num = ?').run(set.num);
      this.#c.sql('UPDATE stat_sets SET snapshot = :snapshot, epoch = :epoch WHERE num = :num').run(set);
    });
  }
}
