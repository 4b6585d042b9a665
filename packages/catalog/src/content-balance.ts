import { Connection } from './connection.js';

/** Matches files that left one place with files of the same content that came to another, in a temporary file. */
export class ContentBalance {
  readonly #c = new Connection('');

  constructor() {
    this.#c.db.exec('CREATE TABLE moves (content BLOB NOT NULL, change INTEGER NOT NULL, origin INTEGER); BEGIN');
  }

  /** `origin` is a number by which the caller groups files. */
  left(content: Buffer, origin: number): void {
    this.#c.sql('INSERT INTO moves VALUES (?, 1, ?)').run(content, origin);
  }

  came(content: Buffer): void {
    this.#c.sql('INSERT INTO moves VALUES (?, -1, NULL)').run(content);
  }

  /** How many files left without coming back, and the origins of files with such content. */
  unmatched(): { files: number; origins: number[] } {
    this.#c.db.exec(
      'CREATE TABLE gone AS SELECT content, sum(change) AS files FROM moves GROUP BY content HAVING files > 0',
    );
    return {
      files: this.#c.sql<number>('SELECT total(files) FROM gone').pluck().get()!,
      origins: this.#c
        .sql<number>('SELECT DISTINCT origin FROM moves WHERE change > 0 AND content IN (SELECT content FROM gone)')
        .pluck()
        .all(),
    };
  }

  [Symbol.dispose](): void {
    this.#c.close();
  }
}
