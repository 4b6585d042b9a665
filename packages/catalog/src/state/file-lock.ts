import { createIfMissing, openSqlite } from '../connection.js';

/**
 * Takes the system's own lock on a file, or returns undefined if it is held. The system drops it when the process ends,
 * however that happens, so it is never stale. Node has no `flock`; SQLite has one for every platform.
 */
export function tryFileLock(path: string): Disposable | undefined {
  createIfMissing(path);
  // The short wait lets one of two processes that start together win, where both could otherwise back off.
  const database = openSqlite(path, { timeout: 100 });
  try {
    database.pragma('journal_mode = MEMORY');
    database.exec('BEGIN EXCLUSIVE');
    return { [Symbol.dispose]: () => void database.close() };
  } catch (error) {
    database.close();
    if (String((error as NodeJS.ErrnoException).code).startsWith('SQLITE_BUSY')) return undefined;
    throw error;
  }
}
