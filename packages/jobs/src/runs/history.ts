import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { isCorruption, type RunRow, StateDatabase } from '@holdfast/catalog';
import { displayLocation } from '@holdfast/repository';
import {
  type Clock,
  claimMachineFolder,
  errnoOf,
  type Folders,
  platformFolders,
  reasonOf,
  systemClock,
  toHoldfastError,
} from '@holdfast/system';
import { type NewRun, type Run, type RunOutcome, type RunPage, type RunQuery, statusOf } from './run.js';
import { currentOwner, hasDied } from './run-owner.js';

const KEPT_RUNS = 10_000;
const KEPT_LIST_ENTRIES = 1000;

export interface HistoryOptions {
  folders?: Folders;
  env?: NodeJS.ProcessEnv;
  clock?: Clock;
  onNotice?: (message: string) => void;
}

function openState(folder: string, onNotice?: (message: string) => void): StateDatabase {
  const path = join(claimMachineFolder(folder), 'state.db');
  try {
    return new StateDatabase(path);
  } catch (error) {
    if (!isCorruption(error)) throw error;
    renameSync(path, `${path}.damaged`);
    onNotice?.(`The run history was damaged, so a new one was begun. The old one is ${path}.damaged.`);
    return new StateDatabase(path);
  }
}

function toRun(row: RunRow): Run {
  const iso = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());
  const { id, kind, job, config, repository, origin, status } = row;
  return {
    ...{ id, kind, job, config, repository, origin, status },
    ...{ queuedAt: iso(row.queuedAt), startedAt: iso(row.startedAt), finishedAt: iso(row.finishedAt) },
    result: JSON.parse(row.result ?? 'null'),
    error: JSON.parse(row.error ?? 'null'),
  } as Run;
}

function toJson(value: unknown): string | null {
  const shorten = (_: string, part: unknown): unknown =>
    Array.isArray(part) ? part.slice(0, KEPT_LIST_ENTRIES) : part;
  return value === undefined ? null : JSON.stringify(value, shorten);
}

/**
 * Every run on this machine. A backup matters more than its record: if the history cannot be written, that is reported
 * through `onNotice`, and the runs are kept in memory.
 */
export class RunHistory implements Disposable {
  readonly #clock: Clock;
  readonly #onNotice: HistoryOptions['onNotice'];
  #state: StateDatabase;

  constructor({ folders, env, clock = systemClock, onNotice }: HistoryOptions = {}) {
    this.#clock = clock;
    this.#onNotice = onNotice;
    try {
      this.#state = openState((folders ?? platformFolders(env)).state, onNotice);
    } catch (error) {
      this.#complain(error);
      this.#state = new StateDatabase();
    }
  }

  #complain(error: unknown): void {
    this.#onNotice?.(`The run history cannot be used, so runs are not being recorded: ${reasonOf(error)}.`);
  }

  #write(change: () => void): void {
    try {
      change();
    } catch (error) {
      this.#complain(error);
    }
  }

  /** Carries on in memory if the database fails. */
  #insisting<T>(use: (state: StateDatabase) => T): T {
    try {
      return use(this.#state);
    } catch (error) {
      if (!errnoOf(error)?.startsWith('SQLITE_')) throw error;
      this.#complain(error);
      this.#state[Symbol.dispose]();
      this.#state = new StateDatabase();
      return use(this.#state);
    }
  }

  #add(run: NewRun, status: 'queued' | 'running'): Run {
    const now = this.#clock.now();
    const row = {
      ...{ kind: run.kind, job: run.job ?? null, config: run.config ?? null, origin: run.origin ?? 'manual', status },
      repository: run.repository === undefined ? null : displayLocation(run.repository),
      queuedAt: now,
      startedAt: status === 'running' ? now : null,
      owner: currentOwner(),
    };
    const id = this.#insisting((state) => state.addRun(row));
    if (id % 100 === 0) this.#write(() => this.#state.trimRuns(id - KEPT_RUNS));
    return toRun({ ...row, id, finishedAt: null, result: null, error: null });
  }

  /** Records a run that this process will start later. */
  enqueue(run: NewRun): Run {
    return this.#add(run, 'queued');
  }

  /** Records the start of a new run, or of a queued one. */
  start(run: NewRun | Run): Run {
    if (!('id' in run)) return this.#add(run, 'running');
    const now = this.#clock.now();
    this.#write(() => this.#state.startRun(run.id, now));
    return { ...run, status: 'running', startedAt: new Date(now).toISOString() };
  }

  /** Ends a run, started or only queued. An `interrupted` error records it as cancelled. */
  finish<Result>(run: Run, outcome: RunOutcome<Result>): Run<Result> {
    const { result, error } = outcome;
    const [status, finishedAt] = [statusOf(outcome), this.#clock.now()];
    this.#write(() =>
      this.#state.finishRun({ id: run.id, status, finishedAt, result: toJson(result), error: toJson(error) }),
    );
    return {
      ...run,
      status,
      finishedAt: new Date(finishedAt).toISOString(),
      result: result ?? null,
      error: error ?? null,
    };
  }

  /** @internal Stores what has been learnt of a run since it ended. */
  amend({ id, status, finishedAt, result, error }: Run): void {
    const ended = { id, status, finishedAt: finishedAt === null ? null : Date.parse(finishedAt) };
    this.#write(() =>
      this.#state.finishRun({ ...ended, result: toJson(result ?? undefined), error: toJson(error ?? undefined) }),
    );
  }

  /** Records an operation from start to end, and returns or throws what it does. */
  async record<Result>(run: NewRun | Run, operation: () => Promise<Result>): Promise<Result> {
    const started = this.start(run);
    try {
      const result = await operation();
      this.finish(started, { result });
      return result;
    } catch (error) {
      this.finish(started, { error: toHoldfastError(error).toJSON() });
      throw error;
    }
  }

  /** @internal Marks unfinished runs as interrupted: those whose process died, and any that the caller knows to be dead. */
  settle(isDead: (run: RunRow) => boolean = () => false): void {
    this.#write(() => {
      for (const run of this.#state.unfinishedRuns()) {
        if (isDead(run) || hasDied(run.owner)) this.#state.interruptRun(run.id);
      }
    });
  }

  get(id: number): Run | undefined {
    this.settle();
    return this.#insisting((state) => state.runs({ id }, 1)).map(toRun)[0];
  }

  list({ limit = 50, ...filter }: RunQuery = {}): RunPage {
    this.settle();
    const rows = this.#insisting((state) => state.runs(filter, limit + 1));
    const runs = rows.slice(0, limit).map(toRun);
    return { runs, next: rows.length > limit ? (runs.at(-1)?.id ?? null) : null };
  }

  latest(query: Omit<RunQuery, 'limit'>): Run | undefined {
    return this.list({ ...query, limit: 1 }).runs[0];
  }

  /** @internal When this machine first saw a job's schedule. */
  scheduledSince(config: string | null, job: string): number {
    let since = this.#clock.now();
    this.#write(() => {
      since = this.#state.scheduledSince(config ?? '', job, since);
    });
    return since;
  }

  [Symbol.dispose](): void {
    this.#state[Symbol.dispose]();
  }
}
