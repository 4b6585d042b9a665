import { onAbort, sleep } from '../abort.js';
import { StorageError } from '../error.js';
import type { RateLimit } from '../rate-limit.js';
import type { Uplink } from './uplink.js';

/** The watchdog counts its own ticks, not the clock, so that a busy or suspended process is no silent server. */
const TICKS_TO_STALL = 8;
/** What the system and a proxy may have taken from an upload, and not yet passed on. */
const MOST_BUFFERED = 4 << 20;
/** The least that a line of unknown speed is taken to move in one stall time. */
const SLOWEST_DRAIN = 512 << 10;

export interface AttemptSettings {
  location: string;
  isRetry: boolean;
  stallMilliseconds: number;
  limit: RateLimit;
  signal: AbortSignal;
  /** For an upload. */
  uplink?: Uplink;
}

/** One try at one request: it is paced by the rate limit, and aborted when nothing has moved for too long. */
export class Attempt implements Disposable {
  readonly isRetry: boolean;
  /** The most bytes to move between two calls of `pace`. */
  readonly slice: number;
  /** The bytes that `pace` has let through. */
  moved = 0;
  stalled = false;
  readonly #settings: AttemptSettings;
  readonly #controller = new AbortController();
  readonly #watchdog: NodeJS.Timeout;
  readonly #link: Disposable;
  #quietTicks = 0;
  #excused = 0;
  #look: (() => void) | undefined;

  constructor(settings: AttemptSettings) {
    this.isRetry = settings.isRetry;
    this.slice = settings.limit.slice;
    this.#settings = settings;
    this.#link = onAbort(settings.signal, (reason) => this.#controller.abort(reason));
    this.#watchdog = setInterval(() => this.#tick(), settings.stallMilliseconds / TICKS_TO_STALL);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get quietMilliseconds(): number {
    return (this.#quietTicks * this.#settings.stallMilliseconds) / TICKS_TO_STALL;
  }

  /** Notes that something moved. */
  progress(): void {
    this.#quietTicks = 0;
  }

  /** Has a gauge read whenever all seems quiet, and takes a change in it for progress. It must not reject. */
  watch(gauge: () => Promise<number | undefined>): void {
    let last: number | undefined;
    this.#look = async () => {
      const reading = await gauge();
      if (reading !== undefined && last !== undefined && reading !== last) this.progress();
      last = reading ?? last;
    };
  }

  /** Accounts for bytes, and gives a promise to wait for only if the rate limit or a lease asks for a pause. */
  pace(bytes: number): Promise<unknown> | undefined {
    this.moved += bytes;
    const wait = this.#settings.limit.book(bytes);
    const turn = this.#settings.uplink?.turn();
    return wait > 0 || turn ? this.excuse(Promise.all([sleep(wait, this.signal), turn])) : undefined;
  }

  /** Waits for something that is no fault of the server's, and so never counts as a stall. */
  async excuse<T>(waiting: Promise<T>): Promise<T> {
    this.#excused++;
    try {
      return await new Promise<T>((resolve, reject) => {
        const link = onAbort(this.signal, reject);
        waiting.then(resolve, reject).finally(() => link[Symbol.dispose]());
      });
    } finally {
      this.#excused--;
      this.progress();
    }
  }

  [Symbol.dispose](): void {
    clearInterval(this.#watchdog);
    this.#link[Symbol.dispose]();
  }

  #tick(): void {
    if (this.#excused > 0 || this.signal.aborted) return;
    if (++this.#quietTicks > 1) this.#look?.();
    const { location, stallMilliseconds } = this.#settings;
    if (this.quietMilliseconds <= stallMilliseconds + this.#drainMilliseconds()) return;
    this.stalled = true;
    const message = `${location} did not answer for ${Math.ceil(this.quietMilliseconds / 1000)} s.`;
    const hint = 'Check the network and the server. For a very slow one, raise HOLDFAST_STALL_SECONDS.';
    this.#controller.abort(new StorageError('transient', message, { hint }));
  }

  /** Buffers take an upload's bytes long before a slow line has moved them, and say nothing while they drain. */
  #drainMilliseconds(): number {
    const { uplink, stallMilliseconds } = this.#settings;
    if (!uplink) return 0;
    const buffered = Math.min(this.moved, MOST_BUFFERED);
    // After a failure, the line may no longer be what it was.
    const measured = this.isRetry ? 0 : uplink.bytesPerSecond / 4000;
    return buffered / Math.max(measured, SLOWEST_DRAIN / stallMilliseconds);
  }
}
