import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { parentPort, Worker } from 'node:worker_threads';
import { type ErrorReport, errnoOf, fromReport, HoldfastError, toHoldfastError } from '../error.js';
import { isUnhurried, lowerThreadPriority } from './manners.js';
import { sharesLocks, whileThreadLoads } from './own-process.js';
import { ownsMemory } from './release.js';

export const MAX_THREADS = 256;

type Tasks = Record<string, (input: never) => unknown>;
type Request = { task: string; input: never };
type Reply = { result: unknown } | { error: ErrorReport; errno: string | undefined } | { event: unknown } | { loaded: true };

/** The last task of a thread that may have started a process, which no other thread could collect. */
const LEAVE = 'leave';
let leaving = async (): Promise<unknown> => null;

export function beforeThreadEnds(step: () => Promise<unknown>): void {
  leaving = step;
}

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

  constructor(entry: string, setup: unknown, onEvent?: (event: never) => void) {
    const resourceLimits = { maxYoungGenerationSizeMb: 6 };
    // A descriptor that `openSource` leaves open must outlive its thread.
    const options = { workerData: setup, resourceLimits, execArgv: [], trackUnmanagedFds: false };
    const onLoaded = whileThreadLoads();
    this.#worker = new Worker(entry, options).once('exit', onLoaded);
    this.#worker.on('message', (reply: Reply) => {
      if ('loaded' in reply) onLoaded();
      else if ('event' in reply) onEvent?.(reply.event as never);
      else if ('result' in reply) this.#waiting.shift()!.resolve(reply.result as never);
      else this.#waiting.shift()!.reject(revive(reply.error, reply.errno));
    });
    const fail = (error: unknown): void => {
      this.#failure ??= error;
      for (const task of this.#waiting.splice(0)) task.reject(this.#failure);
    };
    this.#worker.on('error', fail).on('exit', () => fail(new Error('A worker thread ended unexpectedly.')));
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
  async close(): Promise<void> {
    await this.#last;
    if (sharesLocks()) await this.run(LEAVE, undefined as never).catch(() => {});
    await this.#worker.terminate();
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

const handed = new WeakSet<object>();

/** Marks a task's result as bytes that this thread is done with, so that they are moved and not copied. */
export function handedOver(bytes: Uint8Array): Uint8Array {
  if (ownsMemory(bytes)) handed.add(bytes);
  return bytes;
}

/** The worker's side. Tasks are synchronous. */
export function serveTasks(tasks: Tasks): void {
  if (isUnhurried()) lowerThreadPriority();
  parentPort!.postMessage({ loaded: true } satisfies Reply);
  parentPort!.on('message', ({ task, input }: Request) => {
    if (task === LEAVE) return void leaving().then(() => parentPort!.postMessage({ result: null }));
    try {
      const result = tasks[task]!(input) as Uint8Array<ArrayBuffer>;
      parentPort!.postMessage({ result }, handed.has(result) ? [result.buffer] : []);
    } catch (error) {
      parentPort!.postMessage({ error: toHoldfastError(error).toJSON(), errno: errnoOf(error) });
    }
  });
}

export function emitEvent(event: unknown, transfer: ArrayBuffer[] = []): void {
  parentPort!.postMessage({ event }, transfer);
}
