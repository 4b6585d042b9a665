import { connect } from './connect.js';
import type { Verdict } from './tasks.js';

/** Rolls back a hot journal or writes the log into the database, as SQLite does it: safely at every step. */
export function fold(path: string): Verdict {
  using database = connect(path, 'write');
  // This mode needs the exclusive lock, which even an idle WAL connection elsewhere denies.
  database.pragma('locking_mode = EXCLUSIVE');
  database.exec('BEGIN EXCLUSIVE; ROLLBACK');
  database.pragma('synchronous = FULL');
  return database.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0 ? { kind: 'done' } : { kind: 'busy' };
}
