import { onAbort, sleep } from '../abort.js';
import { StorageError } from '../error.js';
import type { RateLimit } from '../rate-limit.js';

export interface AttemptSettings {
  location: string;
  isRetry: boolean;
  stallMilliseconds: number;
  limit: RateLimit;
  signal: AbortSignal;
}

/** One try at one request: it is paced by the rate limit, and aborted when nothing has moved for too long. */
export class Attempt implements Disposable {
  readonly isRetry: boolean;
  /** The most bytes to move between two calls of `pace`. */
  readonly slice: number;
  stalled = false;
  readonly #controller = new AbortController();
  readonly #limit: RateLimit;
  readonly #watchdog: NodeJS.Timeout;
  readonly #link: Disposable;
  #excused = 0;
  #over = false;

  constructor({ location, isRetry, stallMilliseconds, limit, signal }: AttemptSettings) {
    this.isRetry = isRetry;
    this.slice = limit.slice;
    this.#limit = limit;
    this.#link = onAbort(signal, (reason) => this.#controller.abort(reason));
    this.#watchdog = setTimeout(() => {
      if (this.#excused > 0) return;
      this.stalled = true;
      const message = `${location} did not answer for ${stallMilliseconds / 1000} s.`;
      const hint = 'Check the network and the server. For a very slow one, raise HOLDFAST_STALL_SECONDS.';
      this.#controller.abort(new StorageError('transient', message, { hint }));
    }, stallMilliseconds);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Notes that something moved. */
  progress(): void {
    if (!this.#over) this.#watchdog.refresh();
  }

  /** Accounts for bytes, and gives a promise to wait for only if the rate limit asks for a pause. */
  pace(bytes: number): Promise<void> | undefined {
    const wait = this.#limit.book(bytes);
    return wait > 0 ? this.excuse(sleep(wait, this.signal)) : undefined;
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
    this.#over = true;
    clearTimeout(this.#watchdog);
    this.#link[Symbol.dispose]();
  }
}
