import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type ErrorReport, fromReport, HoldfastError } from '../error.js';
import { sharesLocks, whileThreadLoads } from './own-process.js';
import { AGAIN, LEAVE, type Reply, type Tasks } from './serve.js';
import { keepSpare, kindOfWorker, takeSpare } from './spare-workers.js';

export const MAX_THREADS = 256;

/** Only the bundle defines it. */
declare const HOLDFAST_VERSION: string | undefined;

/** A file in dist/, by its name among the published package's `imports`. */
export function packagedFile(specifier: `#${string}`): string {
  const from = typeof HOLDFAST_VERSION === 'string' ? import.meta.url : new URL('../../../../', import.meta.url);
  return createRequire(from).resolve(specifier);
}

/** The bundle of a module in a package's `entry/`. The workspace starts these too: they load in a fraction of the time. */
export function entryFile(name: string): string {
  return packagedFile(`#entry/${name}`);
}

/** Each thread takes memory, and beyond eight the disk is usually the limit. */
export function threadCount(asked: number | undefined): number {
  if (asked === undefined) return Math.min(availableParallelism(), 8);
  if (Number.isInteger(asked) && asked >= 1 && asked <= MAX_THREADS) return asked;
  const hint = 'Leave it out to use the cores of this machine.';
  throw new HoldfastError('usage', `The number of threads must be from 1 to ${MAX_THREADS}, not ${asked}.`, hint);
}

/** One thread that answers tasks in the order that they were sent. */
export class Thread<T extends Tasks> {
  readonly #worker: Worker;
  readonly #waiting: { resolve(result: never): void; reject(error: unknown): void }[] = [];
  #last: Promise<unknown> = Promise.resolve();
  #failure: unknown;
  readonly #kind: string | undefined;
  #closing: Promise<void> | undefined;

  constructor(entry: string, setup: unknown, onEvent?: (event: never) => void) {
    const resourceLimits = { maxYoungGenerationSizeMb: 6 };
    // A descriptor that `openSource` leaves open must outlive its thread.
    const options = { workerData: setup, resourceLimits, execArgv: [], trackUnmanagedFds: false };
    const onLoaded = whileThreadLoads();
    this.#kind = kindOfWorker(entry);
    const spare = takeSpare(this.#kind);
    for (const event of ['message', 'error', 'exit']) spare?.removeAllListeners(event);
    spare?.postMessage({ task: AGAIN, input: setup });
    this.#worker = spare ?? new Worker(entry, options);
    this.#worker.on('error', (error) => this.#fail(error)).on('exit', onLoaded);
    this.#worker.on('exit', () => this.#fail(new Error('A worker thread ended unexpectedly.')));
    this.#worker.on('message', (reply: Reply) => {
      if ('loaded' in reply) onLoaded();
      else if ('event' in reply) onEvent?.(reply.event as never);
      else if ('result' in reply) this.#waiting.shift()!.resolve(reply.result as never);
      else this.#waiting.shift()!.reject(revive(reply.error, reply.errno));
    });
  }

  get load(): number {
    return this.#waiting.length;
  }

  run<K extends keyof T & string>(
    task: K,
    input: Parameters<T[K]>[0],
    transfer: ArrayBuffer[] = [],
  ): Promise<ReturnType<T[K]>> {
    if (this.#failure) return Promise.reject(this.#failure);
    const result = new Promise<ReturnType<T[K]>>((resolve, reject) => {
      this.#worker.postMessage({ task, input }, transfer);
      this.#waiting.push({ resolve, reject });
    });
    this.#last = result.catch(() => {});
    return result;
  }

  /** Waits for its tasks first: ending a thread inside a native call can take the process down. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    await this.#last;
    if (sharesLocks()) await this.run(LEAVE, undefined as never).catch(() => {});
    if (!this.#failure && this.load === 0 && keepSpare(this.#kind, this.#worker))
      this.#fail(new Error('A worker thread was used after it was closed.'));
    else await this.#worker.terminate();
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    for (const task of this.#waiting.splice(0)) task.reject(this.#failure);
  }
}

/** A corrupt catalog must be recognised as such on the calling thread too. */
function revive(report: ErrorReport, errno: string | undefined): Error {
  return errno?.startsWith('SQLITE_') ? Object.assign(new Error(report.message), { code: errno }) : fromReport(report);
}

/** Threads that start as they are needed. */
export class Pool<T extends Tasks> {
  readonly threads: Thread<T>[] = [];
  /** It may be raised at any time. */
  size: number;
  readonly #start: () => Thread<T>;

  constructor(size: number, start: () => Thread<T>) {
    this.size = size;
    this.#start = start;
  }

  /** Starts some now, so that they are ready by the time there is work for them. */
  start(count: number): void {
    while (this.threads.length < Math.min(count, this.size)) this.threads.push(this.#start());
  }

  /** The thread with the least to do. */
  pick(): Thread<T> {
    const best = this.threads.reduce<Thread<T> | undefined>((a, b) => (a && a.load <= b.load ? a : b), undefined);
    if (best && (best.load === 0 || this.threads.length === this.size)) return best;
    this.threads.push(this.#start());
    return this.threads.at(-1)!;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
  }
}
