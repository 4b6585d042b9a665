import { setTimeout as sleep } from 'node:timers/promises';
import { isCorruption } from '@holdfast/catalog';
import type { Repository } from '@holdfast/repository';
import type { OperationOptions } from '@holdfast/system';
import { type HoldfastError, toHoldfastError } from '@holdfast/system';
import { type Access, repositoryOptions } from '../config/access.js';
import type { Job } from '../config/config.js';
import type { BackgroundInput, BackgroundOperation, BackgroundResult } from './in-background.js';
import type { Handover } from './keeper.js';
import { BackgroundProcess } from './process.js';
import { interrupted } from './protocol.js';
import { type HeldRepository, Reader } from './reader.js';

const FRESH_MILLISECONDS = 1000;
/** After a lull this long, a read waits for the refresh. In steady use it is answered from the last one. */
const LULL_MILLISECONDS = 3000;
const PATIENCE_MILLISECONDS = 2000;

/**
 * A repository kept open for a front end. A background process derives the key once and does all writing to the catalog, so
 * the calling thread never waits for a lock. The repository may be absent, go away and come back.
 */
export class LiveRepository implements AsyncDisposable {
  readonly #access: Access;
  readonly #job: Job | undefined;
  #process: BackgroundProcess | undefined;
  #reader: Reader | undefined;
  #failure: HoldfastError | undefined;
  #refreshing: Promise<void> | undefined;
  #refreshedAt = Number.NEGATIVE_INFINITY;
  #awaited: Promise<unknown> | undefined;
  #closed = false;

  constructor(access: Access, job?: Job) {
    this.#access = access;
    this.#job = job;
  }

  /** Runs work that only reads, on this thread. The repository stays open until the work ends. */
  async read<T>(work: (repository: Repository) => Promise<T> | T): Promise<T> {
    await using reader = await this.hold();
    try {
      return await work(reader.repository);
    } catch (error) {
      if (isCorruption(error)) await this.#refresh(true);
      throw error;
    }
  }

  /** For a caller that reads at any moment, as a screen does. */
  async hold(): Promise<HeldRepository> {
    const age = performance.now() - this.#refreshedAt;
    // A first backup may have created it a moment ago, and looking costs little.
    if (!this.#refreshing && (age > FRESH_MILLISECONDS || this.#failure?.code === 'no-repository')) {
      const refreshing = this.#refresh();
      if (age > LULL_MILLISECONDS)
        this.#awaited = Promise.race([refreshing, sleep(PATIENCE_MILLISECONDS, undefined, { ref: false })]);
    }
    await (this.#reader && !this.#failure ? this.#awaited : this.#refreshing);
    if (this.#closed) throw interrupted();
    if (this.#failure) throw this.#failure;
    return this.#reader!.retain();
  }

  /** Runs a short operation that writes or computes, in the process that holds the repository open. */
  async call<Name extends BackgroundOperation>(
    name: Name,
    input: BackgroundInput<Name>,
    options?: OperationOptions,
  ): Promise<BackgroundResult<Name>> {
    await using _reader = await this.hold();
    return await this.#keeper().call(name, input, options);
  }

  /** Catches up now if it is open, as after a run. A failure is kept for the next read. */
  async refresh(): Promise<void> {
    if (this.#process) await this.#refresh();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#process?.[Symbol.asyncDispose]();
    await this.#refreshing;
    await this.#reader?.[Symbol.asyncDispose]();
  }

  #keeper(): BackgroundProcess {
    if (this.#closed) throw interrupted();
    if (!this.#process?.alive) this.#process = new BackgroundProcess(this.#access, this.#job);
    return this.#process;
  }

  #refresh(corrupt = false): Promise<void> {
    this.#refreshing ??= this.#catchUp(corrupt)
      .then(() => undefined, toHoldfastError)
      .then((failure) => {
        this.#failure = failure;
        this.#refreshedAt = performance.now();
        this.#refreshing = undefined;
      });
    return this.#refreshing;
  }

  async #catchUp(corrupt: boolean): Promise<void> {
    const handover = await this.#keeper().call<Handover>('catchUp', { corrupt });
    const earlier = this.#reader;
    if (earlier?.opening !== handover.opening) {
      this.#reader = await Reader.open(repositoryOptions(this.#access, this.#job), handover, () => this.#refresh());
      await earlier?.[Symbol.asyncDispose]();
    }
    this.#reader!.repository.damagedSnapshots = handover.damagedSnapshots;
  }
}
