import { StorageError } from './error.js';

/** Idle time that may be made up for afterwards, so that late timers do not lower the rate. */
const BURST_MILLISECONDS = 100;

/** Shares a number of bytes a second among all transfers in one direction. */
export class RateLimit {
  /** About a tenth of a second's worth: moving this much at a time keeps the flow even and turns short. */
  readonly slice: number;
  readonly #bytesPerSecond: number;
  #freeAt = Number.NEGATIVE_INFINITY;

  constructor(bytesPerSecond = Number.POSITIVE_INFINITY) {
    if (!(bytesPerSecond > 0)) {
      throw new StorageError('invalid', `A bandwidth limit must be above zero, not ${bytesPerSecond}.`, {
        hint: 'Leave out --limit-upload and --limit-download for no limit.',
      });
    }
    this.#bytesPerSecond = bytesPerSecond;
    this.slice = Math.max(1024, Math.floor(bytesPerSecond / 10));
  }

  /** Books bytes, and gives the milliseconds to wait before moving them. */
  book(bytes: number, now = performance.now()): number {
    this.#freeAt = Math.max(this.#freeAt, now - BURST_MILLISECONDS) + (bytes * 1000) / this.#bytesPerSecond;
    return Math.max(0, this.#freeAt - now);
  }
}
