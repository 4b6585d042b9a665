import { CatalogThread, openOffline } from '@holdfast/core';
import {
  type Access,
  type BackgroundInput,
  type BackgroundOperation,
  type BackgroundOptions,
  type BackgroundResult,
  type HeldRepository,
  inBackground,
  type Job,
  LiveRepository,
  ownHosts,
  RunHistory,
  type RunKind,
  repositoryLocation,
  repositoryOptions,
} from '@holdfast/jobs';
import { type CatalogView, displayLocation, listSnapshots, type Repository, type Snapshot } from '@holdfast/repository';
import { type ErrorReport, HoldfastError, toHoldfastError } from '@holdfast/system';
import { Store } from './store.js';

const NO_PASSWORD = new HoldfastError(
  'usage',
  'The backup is locked.',
  'Go back to the overview and press p to type its password.',
);

/**
 * One repository. This process only ever reads its catalog, and so never waits for a lock: whatever writes, catching up
 * with the destination included, runs in the background.
 */
export class Place extends Store {
  readonly location: string;
  state: 'opening' | 'locked' | 'open' | 'away' = 'opening';
  /** Why it is locked or away. */
  problem: ErrorReport | undefined;
  /** Oldest first. */
  snapshots: Snapshot[] = [];
  /** Goes up whenever the catalog may have changed. */
  revision = 0;
  password: string | undefined;
  readonly #access: () => Access;
  readonly #job: Job | undefined;
  readonly #stopper = new AbortController();
  #offline: (CatalogView & Disposable) | undefined;
  #work: Promise<void> = Promise.resolve();
  #pending = 0;
  /** The repository, and the password that it is opened with. */
  #live: { repository: LiveRepository; password: string | undefined } | undefined;
  #held: HeldRepository | undefined;
  #thread: CatalogThread | undefined;

  constructor(access: () => Access, job: Job | undefined, password?: string) {
    super();
    this.#access = access;
    this.#job = job;
    this.password = password;
    this.location = displayLocation(repositoryLocation(access(), job));
  }

  get repository(): Repository | undefined {
    return this.#held?.repository;
  }

  /** The catalog, which can be searched even while the destination is away. */
  get view(): CatalogView | undefined {
    return this.repository ?? this.#offline;
  }

  /** What the configuration calls this machine. */
  get hosts(): string[] {
    return ownHosts(this.#access().config);
  }

  get refreshing(): boolean {
    return this.#pending > 0;
  }

  /** The open repository, or the reason why there is none. */
  async reader(): Promise<Repository> {
    if (!this.repository) await this.#work;
    return this.repository ?? this.#refuse();
  }

  /** The same for the catalog. */
  catalog(): CatalogView {
    return this.view ?? this.#refuse();
  }

  /** For questions too slow to ask on this thread. */
  questions(): CatalogThread {
    this.#thread ??= new CatalogThread(this.catalog(), this.hosts);
    return this.#thread;
  }

  /** Waits for the catalog to catch up. */
  settled(): Promise<void> {
    return this.#work;
  }

  /** Opens it if need be, and catches up with the destination. A failure becomes its `problem`. */
  refresh(password = this.password): Promise<void> {
    this.#pending++;
    if (this.state === 'locked') this.state = 'opening';
    this.changed();
    this.#work = this.#work.then(async () => {
      // Search need not wait for a slow destination.
      if (!this.view) this.#settle(this.state);
      try {
        const live = await this.#open(password ?? this.password);
        await live.call('updateHistory', {}, { signal: this.#stopper.signal });
        this.#settle('open');
      } catch (thrown) {
        const error = toHoldfastError(thrown);
        const locked = error.message === NO_PASSWORD.message || error.code === 'wrong-password';
        this.#settle(locked ? 'locked' : 'away', error.toJSON());
      }
      this.#pending--;
      this.changed();
    });
    return this.#work;
  }

  run<Name extends BackgroundOperation>(
    name: Name,
    input: BackgroundInput<Name>,
    options: BackgroundOptions,
  ): Promise<BackgroundResult<Name>> {
    return inBackground(this.#accessWith(this.password), name, input, { job: this.#job, ...options });
  }

  /** Enters an operation in the run log. */
  async logged<T>(kind: RunKind, operation: () => Promise<T>): Promise<T> {
    using history = new RunHistory(this.#access());
    return await history.record({ kind, repository: this.location }, operation);
  }

  /** Waits for an operation that changes the repository, then catches up with it. */
  async changing<T>(operation: Promise<T>): Promise<T> {
    try {
      return await operation;
    } finally {
      this.#read();
      void this.refresh();
    }
  }

  /** Notices what other processes have added, and a drive that has come back. */
  poll(): void {
    if (this.refreshing || this.state === 'locked') return;
    const ids = (snapshots: Snapshot[]): string => snapshots.map(({ id, pinned }) => id + pinned).join();
    const absent = this.problem?.code === 'no-repository';
    if (absent || this.#held?.stale || ids(this.#list()) !== ids(this.snapshots)) void this.refresh();
  }

  async close(): Promise<void> {
    this.#stopper.abort();
    await this.#live?.repository[Symbol.asyncDispose]();
    await this.#work;
    await this.#thread?.[Symbol.asyncDispose]();
    this.#offline?.[Symbol.dispose]();
    await this.#held?.[Symbol.asyncDispose]();
  }

  #refuse(): never {
    const { code, message, hint } = this.problem ?? NO_PASSWORD;
    throw new HoldfastError(code, message, hint);
  }

  #accessWith(password: string | undefined): Access {
    const access = this.#access();
    return { ...access, flags: { ...access.flags, password }, prompt: () => Promise.reject(NO_PASSWORD) };
  }

  async #open(password: string | undefined): Promise<LiveRepository> {
    if (this.#live && this.#live.password !== password) {
      await this.#live.repository[Symbol.asyncDispose]();
      this.#live = undefined;
    }
    this.#stopper.signal.throwIfAborted();
    this.#live ??= { repository: new LiveRepository(this.#accessWith(password), this.#job), password };
    const live = this.#live;
    await live.repository.refresh();
    const former = this.#held;
    this.#held = await live.repository.hold();
    this.password = live.password = this.#held.password;
    const outdated = this.#held === former ? undefined : this.#thread;
    if (outdated) this.#thread = undefined;
    this.#settle('open');
    for (const resource of [outdated, former]) await resource?.[Symbol.asyncDispose]();
    return live.repository;
  }

  #settle(state: Place['state'], problem?: ErrorReport): void {
    this.state = state;
    this.problem = problem;
    if (!this.view && !this.#stopper.signal.aborted) {
      try {
        this.#offline = openOffline(repositoryOptions(this.#access(), this.#job));
      } catch {
        // This machine has no catalog of it, so there is nothing to search.
      }
    }
    this.#read();
  }

  #list(): Snapshot[] {
    try {
      return this.view ? listSnapshots(this.view) : [];
    } catch (error) {
      this.problem = toHoldfastError(error).toJSON();
      return this.snapshots;
    }
  }

  #read(): void {
    this.snapshots = this.#list();
    this.revision++;
    this.changed();
  }
}
