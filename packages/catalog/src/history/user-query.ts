import { type Database, openSqlite, type Statement } from '../connection.js';
import { viewsSql } from './views.js';

/** An integer that a number cannot hold exactly is a bigint. */
export type Cell = string | number | bigint | Uint8Array | null;

const COMMENTS_AND_SPACE = /\s+|--[^\n]*|\/\*.*?(?:\*\/|$)/sy;

function firstWord(sql: string): string {
  let at = 0;
  for (COMMENTS_AND_SPACE.lastIndex = 0; COMMENTS_AND_SPACE.test(sql); ) at = COMMENTS_AND_SPACE.lastIndex;
  return /^\w*/.exec(sql.slice(at))![0].toUpperCase();
}

const refusal = (message: string): Error => Object.assign(new Error(message), { code: 'REFUSED' });

const narrow = (cell: Cell): Cell =>
  typeof cell === 'bigint' && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;

/** A user's own SQL, on a connection of its own that cannot write. */
export class UserQuery {
  readonly #db: Database;

  /** `name` narrows the views to one backup set. */
  constructor(catalogPath: string, name: string | undefined) {
    const db = openSqlite(catalogPath, { readonly: true, timeout: 300_000 });
    this.#db = db;
    try {
      const chosen = name === undefined ? 'true' : `name = ${db.prepare('SELECT quote(?)').pluck().get(name)}`;
      const anyWindows = db.prepare("SELECT 1 FROM history_snapshots WHERE platform = 'win32'").get() !== undefined;
      db.exec(viewsSql(chosen, anyWindows));
      db.pragma('query_only = ON');
    } catch (error) {
      db.close();
      throw error;
    }
  }

  rows(sql: string): { columns: string[]; rows: Iterable<Cell[]> } {
    const statement = this.#prepare(sql).raw().safeIntegers();
    function* rows(): Generator<Cell[]> {
      for (const row of statement.iterate()) yield row.map(narrow);
    }
    return { columns: statement.columns().map(({ name }) => name), rows: rows() };
  }

  plan(sql: string): { columns: string[]; rows: Iterable<Cell[]> } {
    this.#prepare(sql);
    const steps = this.#db.prepare<[], Cell[]>(`EXPLAIN QUERY PLAN ${sql}`).raw().all();
    return {
      columns: ['id', 'parent', 'detail'],
      rows: steps.map(([id, parent, , detail]) => [id!, parent!, detail!]),
    };
  }

  [Symbol.dispose](): void {
    this.#db.close();
  }

  /**
   * SQLite calls ATTACH read-only, lets VACUUM INTO write from a read-only connection, and runs some pragmas while it
   * prepares them. So the first word is checked before SQLite sees anything.
   */
  #prepare(sql: string): Statement<Cell[]> {
    const word = firstWord(sql);
    if (!['SELECT', 'WITH', 'VALUES'].includes(word)) {
      throw refusal(`A query must start with SELECT, WITH or VALUES${word && `, not ${word}`}. It can only read`);
    }
    if (sql.includes('\0')) throw refusal('A query cannot hold a NUL character');
    const statement = this.#db.prepare<unknown[], Cell[]>(sql);
    if (!statement.readonly || !statement.reader) throw refusal('A query can only read, and this one would write');
    return statement;
  }
}
