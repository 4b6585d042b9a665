import { Connection } from './connection.js';

export interface Unmatched {
  files: number;
  bytes: number;
}

/** Matches files that left one place with files of the same content that came to another, in a temporary file. */
export class ContentBalance {
  readonly #c = new Connection('');

  constructor() {
    this.#c.db.exec(
      'CREATE TABLE moves (content BLOB NOT NULL, change INTEGER NOT NULL, origin INTEGER, size INTEGER); BEGIN',
    );
  }

  /** `origin` is a number by which the caller groups files. */
  left(content: Buffer, origin: number, size: number): void {
    this.#c.sql('INSERT INTO moves VALUES (?, 1, ?, ?)').run(content, origin, size);
  }

  came(content: Buffer): void {
    this.#c.sql('INSERT INTO moves VALUES (?, -1, NULL, NULL)').run(content);
  }

  /** What left each origin without coming back anywhere. Origins that had the same content share its loss. */
  unmatched(): (Unmatched & { origin: number })[] {
    return this.#c
      .sql<Unmatched & { origin: number }>(
        `WITH gone AS (
           SELECT content, total(change) / total(change > 0) AS share FROM moves GROUP BY content HAVING sum(change) > 0
         )
         SELECT origin, total(share) AS files, total(share * size) AS bytes
         FROM moves JOIN gone USING (content) WHERE change > 0 GROUP BY origin`,
      )
      .all();
  }

  [Symbol.dispose](): void {
    this.#c.close();
  }
}
