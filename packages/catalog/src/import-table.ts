import { Connection } from './connection.js';

const BATCH = 1000;

/** One archive on its way in, in a temporary database: its list of members, and the entries made of them. */
export class ImportTable<Member> {
  readonly #connection = new Connection('');

  constructor() {
    this.#connection.db.exec(`
      CREATE TABLE members (num INTEGER PRIMARY KEY, member TEXT NOT NULL);
      CREATE TABLE entries (
        folder TEXT, name TEXT, is_folder INTEGER NOT NULL, entry BLOB NOT NULL, PRIMARY KEY (folder, name)
      ) WITHOUT ROWID;
      BEGIN`);
  }

  addMember(member: Member): void {
    this.#connection.sql('INSERT INTO members (member) VALUES (?)').run(JSON.stringify(member));
  }

  /** In the order that they were added. The table may be written meanwhile. */
  *members(): Generator<Member> {
    const batch = this.#connection.sql<{ member: string }>('SELECT member FROM members WHERE num > ? LIMIT ?');
    for (let done = 0, count = BATCH; count === BATCH; done += count) {
      const rows = batch.all(done, BATCH);
      count = rows.length;
      for (const { member } of rows) yield JSON.parse(member) as Member;
    }
  }

  kindOf(folder: string, name: string): 'folder' | 'file' | undefined {
    const row = this.#connection
      .sql<{ is_folder: number }>('SELECT is_folder FROM entries WHERE folder = ? AND name = ?')
      .get(folder, name);
    return row && (row.is_folder ? 'folder' : 'file');
  }

  putEntry(folder: string, name: string, isFolder: boolean, entry: Buffer): void {
    this.#connection.sql('INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)').run(folder, name, +isFolder, entry);
  }

  entriesIn(folder: string): Buffer[] {
    return this.#connection.sql<Buffer>('SELECT entry FROM entries WHERE folder = ?').pluck().all(folder);
  }

  [Symbol.dispose](): void {
    this.#connection.close();
  }
}
