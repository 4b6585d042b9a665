import pLimit from 'p-limit';
import { deferred } from '../deferred.js';

const MOST_AT_ONCE = 6;
/** Bytes a second. An upload that is this quick is soon over, so there is little to lose by adding another. */
const QUICK = 512 << 10;
/** An upload that keeps this share of the best speed seen is not being slowed by the others. */
const UNHINDERED = 0.7;
/** Between the requests of one renewal, uploads must not fill the line again. */
const LINGER_MILLISECONDS = 200;
/** Servers hang up on an upload that is silent for about 20 s. */
const LONGEST_HOLD_MILLISECONDS = 5000;

/**
 * Shares the way out among uploads. Where the line is the bottleneck, running them side by side gains nothing: each takes
 * longer, a break costs all of them, and everything else queues behind them. So they start one at a time, and more are
 * added only while that does not slow them.
 */
export class Uplink {
  /** For large uploads. */
  readonly queue = pLimit(1);
  /** The speed of the last large upload, or 0 before the first. */
  bytesPerSecond = 0;
  readonly #overdueMilliseconds: number;
  #best = 0;
  #urgent = 0;
  #hold: PromiseWithResolvers<void> | undefined;

  constructor(overdueMilliseconds: number) {
    this.#overdueMilliseconds = overdueMilliseconds;
  }

  /** Learns from a large upload that has finished. */
  record(bytes: number, milliseconds: number): void {
    const speed = (bytes * 1000) / Math.max(1, milliseconds);
    const width = this.queue.concurrency;
    const step = speed >= Math.min(QUICK, UNHINDERED * this.#best) ? Math.max(1, Math.floor(speed / QUICK)) : -1;
    this.queue.concurrency = Math.max(1, Math.min(MOST_AT_ONCE, width + step));
    // One that had the line to itself shows what the line is like by now.
    this.#best = width === 1 ? speed : Math.max(speed, this.#best);
    this.bytesPerSecond = speed;
  }

  /** Runs a request that must get through. If it is slow to, uploads hold back until it has. */
  async withRightOfWay<T>(request: () => Promise<T>): Promise<T> {
    this.#urgent++;
    const overdue = setTimeout(() => {
      this.#hold ??= deferred();
    }, this.#overdueMilliseconds);
    try {
      return await request();
    } finally {
      clearTimeout(overdue);
      this.#urgent--;
      if (this.#hold) setTimeout(() => this.#releaseIfClear(), LINGER_MILLISECONDS);
    }
  }

  /** What an upload has to wait for before its next slice, if anything. */
  turn(): Promise<void> | undefined {
    const hold = this.#hold;
    if (!hold) return undefined;
    return new Promise((resolve) => {
      setTimeout(resolve, LONGEST_HOLD_MILLISECONDS).unref();
      hold.promise.then(resolve);
    });
  }

  #releaseIfClear(): void {
    if (this.#urgent > 0) return;
    this.#hold?.resolve();
    this.#hold = undefined;
  }
}
