import type { Connection } from './connection.js';

/** The order in which partial checks read packs. A pack joins at the back, and goes there again once it has been read. */
export class CheckQueue {
  readonly #c: Connection;

  constructor(connection: Connection) {
    this.#c = connection;
  }

  /** Puts the packs that exist in order, the one that has waited longest first. */
  order(packs: readonly string[]): string[] {
    const list = JSON.stringify(packs);
    return this.#c.write(() => {
      this.#c.sql('DELETE FROM check_queue WHERE pack NOT IN (SELECT value FROM json_each(?))').run(list);
      this.#c.sql('INSERT OR IGNORE INTO check_queue (pack) SELECT value FROM json_each(?)').run(list);
      return this.#c.sql<string>('SELECT pack FROM check_queue ORDER BY turn').pluck().all();
    });
  }

  sendToBack(pack: string): void {
    this.#c.sql('INSERT OR REPLACE INTO check_queue (pack) VALUES (?)').run(pack);
  }
}
