import type { Connection } from './connection.js';

export interface SnapshotRow {
  id: string;
  name: string;
  time: number;
  /** When it was written. Orders snapshots that have the same time. */
  created: number;
  size: number;
  modified: number | null;
  /** The snapshot's JSON. */
  record: string;
}

export interface PinRow {
  key: string;
  snapshot: string;
  record: string;
}

type Stored = Pick<SnapshotRow, 'id' | 'record'>;

/** This machine's copy of the repository's snapshots and pins. */
export class SnapshotTable {
  readonly #c: Connection;

  constructor(connection: Connection) {
    this.#c = connection;
  }

  listed(): Pick<SnapshotRow, 'id' | 'size' | 'modified'>[] {
    return this.#c.sql<SnapshotRow>('SELECT id, size, modified FROM snapshot_records').all();
  }

  /** Oldest first. */
  all(name?: string): Stored[] {
    const select = 'SELECT id, record FROM snapshot_records';
    return name === undefined
      ? this.#c.sql<Stored>(`${select} ORDER BY time, created, id`).all()
      : this.#c.sql<Stored>(`${select} WHERE name = ? ORDER BY time, created, id`).all(name);
  }

  get(id: string): Stored | undefined {
    return this.#c.sql<Stored>('SELECT id, record FROM snapshot_records WHERE id = ?').get(id);
  }

  /** The newest snapshot of a set at or before a time. */
  newest(name: string, time = Number.MAX_SAFE_INTEGER): Stored | undefined {
    return this.#c
      .sql<Stored>(
        'SELECT id, record FROM snapshot_records WHERE name = ? AND time <= ? ORDER BY time DESC, created DESC LIMIT 1',
      )
      .get(name, time);
  }

  put(row: SnapshotRow): void {
    this.#c
      .sql(
        `INSERT INTO snapshot_records VALUES (:id, :name, :time, :created, :size, :modified, :record)
         ON CONFLICT (id) DO UPDATE SET size = excluded.size, modified = excluded.modified`,
      )
      .run(row);
  }

  remove(id: string): void {
    this.#c.sql('DELETE FROM snapshot_records WHERE id = ?').run(id);
  }

  pins(): PinRow[] {
    return this.#c.sql<PinRow>('SELECT key, snapshot, record FROM pin_records').all();
  }

  putPin(row: PinRow): void {
    this.#c.sql('INSERT OR REPLACE INTO pin_records VALUES (:key, :snapshot, :record)').run(row);
  }

  removePin(key: string): void {
    this.#c.sql('DELETE FROM pin_records WHERE key = ?').run(key);
  }
}
