import { Connection } from '../connection.js';
import { STATE_MIGRATIONS } from './schema.js';

export interface RunRow {
  id: number;
  kind: string;
  config: string | null;
  job: string | null;
  repository: string | null;
  origin: string;
  status: string;
  queuedAt: number;
  startedAt: number | null;
  finishedAt: number | null;
  /** Names the process that carries the run out. */
  owner: string;
  /** JSON. */
  result: string | null;
  /** JSON. */
  error: string | null;
}

export interface RunFilter {
  id?: number;
  config?: string;
  job?: string;
  kind?: string;
  statuses?: readonly string[];
  /** Only runs with a lower id. */
  before?: number;
}

const COLUMNS = `id, kind, config, job, repository, origin, status, owner, result, error,
  queued_at AS queuedAt, started_at AS startedAt, finished_at AS finishedAt`;

const CONDITIONS: Record<keyof RunFilter, string> = {
  id: 'id = @id',
  config: 'config = @config',
  job: 'job = @job',
  kind: 'kind = @kind',
  statuses: 'status IN (SELECT value FROM json_each(@statuses))',
  before: 'id < @before',
};

/** What this machine knows that no repository can tell it again: its runs and its schedules. */
export class StateDatabase implements Disposable {
  readonly #database: Connection;

  /** Without a path, nothing is kept. */
  constructor(path = '') {
    this.#database = new Connection(path);
    try {
      // Writes are few and small. A rollback journal also works in a home folder on a network share, as WAL does not.
      this.#database.db.pragma('synchronous = NORMAL');
      // A backup waits this long at most for its record.
      this.#database.db.pragma('busy_timeout = 10000');
      if (!this.#database.migrate(STATE_MIGRATIONS)) throw new Error('it was written by a newer Holdfast');
    } catch (error) {
      this.#database.close();
      throw error;
    }
  }

  addRun(run: Omit<RunRow, 'id' | 'finishedAt' | 'result' | 'error'>): number {
    const insert = this.#database.sql(
      `INSERT INTO runs (kind, config, job, repository, origin, status, queued_at, started_at, owner)
       VALUES (@kind, @config, @job, @repository, @origin, @status, @queuedAt, @startedAt, @owner)`,
    );
    return Number(insert.run(run).lastInsertRowid);
  }

  startRun(id: number, time: number): void {
    this.#database.sql(`UPDATE runs SET status = 'running', started_at = ? WHERE id = ?`).run(time, id);
  }

  finishRun(run: Pick<RunRow, 'id' | 'status' | 'finishedAt' | 'result' | 'error'>): void {
    this.#database
      .sql(
        'UPDATE runs SET status = @status, finished_at = @finishedAt, result = @result, error = @error WHERE id = @id',
      )
      .run(run);
  }

  /** Leaves alone a run that has finished since it was last read. */
  interruptRun(id: number): void {
    this.#database
      .sql(`UPDATE runs SET status = 'interrupted' WHERE id = ? AND status IN ('queued', 'running')`)
      .run(id);
  }

  unfinishedRuns(): RunRow[] {
    return this.#database.sql<RunRow>(`SELECT ${COLUMNS} FROM runs WHERE status IN ('queued', 'running')`).all();
  }

  /** Newest first. */
  runs(filter: RunFilter, limit: number): RunRow[] {
    const keys = (Object.keys(CONDITIONS) as (keyof RunFilter)[]).filter((key) => filter[key] !== undefined);
    const where = keys.map((key) => CONDITIONS[key]).join(' AND ') || 'true';
    return this.#database
      .sql<RunRow>(`SELECT ${COLUMNS} FROM runs WHERE ${where} ORDER BY id DESC LIMIT @limit`)
      .all({ ...filter, statuses: JSON.stringify(filter.statuses ?? []), limit });
  }

  /** Drops runs up to an id, except each job's latest of every kind and outcome. */
  trimRuns(throughId: number): void {
    this.#database
      .sql('DELETE FROM runs WHERE id <= ? AND id NOT IN (SELECT max(id) FROM runs GROUP BY job, config, kind, status)')
      .run(throughId);
  }

  /** When a job's schedule was first seen, which is `now` the first time. */
  scheduledSince(config: string, job: string, now: number): number {
    const read = this.#database.sql<number>('SELECT since FROM schedules WHERE config = ? AND job = ?');
    const since = read.pluck().get(config, job);
    if (since !== undefined) return since;
    this.#database.sql('INSERT OR IGNORE INTO schedules VALUES (?, ?, ?)').run(config, job, now);
    return now;
  }

  [Symbol.dispose](): void {
    this.#database.close();
  }
}
