import { isCorruption, openSqlite } from '@holdfast/catalog';
import { bytesOf, errnoOf, isWindows, reasonOf } from '@holdfast/system';
import type { Subject, Verdict } from './tasks.js';

export type Connection = ReturnType<typeof openSqlite> & Disposable;

const PASSING = /^SQLITE_(BUSY|LOCKED|PROTOCOL|READONLY_(RECOVERY|CANTINIT|CANTLOCK))/;

/** A URI carries any bytes, where the driver would trim a plain name and take it as UTF-8. */
function uriOf(path: string, query: string): string {
  const escaped = bytesOf(isWindows ? path.replaceAll('\\', '/') : path)
    .toString('latin1')
    .replace(/[^\w/.:-]/g, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return `file://${escaped.startsWith('/') ? '' : '/'}${escaped}?${query}`;
}

/** Never waits for a lock: one process serves every database. */
export function connect(path: string, how: 'read' | 'immutable' | 'write'): Connection {
  const query = { read: 'readonly_shm=1', immutable: 'immutable=1', write: '' }[how];
  const database = openSqlite(uriOf(path, query), { readonly: how !== 'write', fileMustExist: true, timeout: 0 });
  return Object.assign(database, { [Symbol.dispose]: () => void database.close() });
}

export function verdictOf(error: unknown): Verdict {
  const code = errnoOf(error) ?? '';
  if (PASSING.test(code)) return { kind: 'busy' };
  if (code === 'SQLITE_READONLY_ROLLBACK') return { kind: 'crashed' };
  if (isCorruption(error)) return { kind: 'corrupt', reason: `SQLite cannot read it (${reasonOf(error)})` };
  if (/^(ENOSPC|EDQUOT|SQLITE_FULL)$/.test(code)) return { kind: 'failed', reason: 'there is no room for a copy' };
  return { kind: 'failed', reason: reasonOf(error).replace(/\.$/, '') };
}

/** Starts a read transaction, which holds one instant until the connection closes. */
export function beginReading(database: Connection): void {
  if (!database.inTransaction) database.exec('BEGIN');
  database.pragma('schema_version');
  try {
    database.prepare('SELECT count(*) FROM sqlite_schema').get();
  } catch (error) {
    // Another build of SQLite may have written SQL that this one cannot parse. The pages can be copied all the same.
    if (!(error as Error).message.startsWith('malformed database schema')) throw error;
  }
}

/** An idle WAL database is opened as immutable, since any other reader would create side files and leave them. */
export function probe({ path, wal }: Subject): Verdict {
  using database = connect(path, wal ? 'immutable' : 'read');
  beginReading(database);
  return { kind: 'done' };
}

/**
 * Takes the shared lock on a WAL database without opening its log. The last connection to close then cannot remove the
 * side files between our look at them and our own connection, which would create them again. In exclusive locking mode
 * SQLite takes the shared lock, fails to raise it on a read-only descriptor, and keeps it. Windows would raise it.
 */
export function pinSideFiles(path: string): Disposable | undefined {
  if (isWindows) return undefined;
  const database = connect(path, 'read');
  try {
    database.pragma('locking_mode = EXCLUSIVE');
    database.pragma('schema_version');
  } catch (error) {
    if (errnoOf(error) !== 'SQLITE_IOERR_LOCK') {
      database.close();
      throw error;
    }
  }
  return database;
}
