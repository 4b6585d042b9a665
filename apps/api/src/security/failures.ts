import type { Clock } from '@holdfast/system';

const ALLOWED = 10;
const WINDOW_MILLISECONDS = 60_000;
const MAX_ADDRESSES = 10_000;

/** Counts bad tokens by address, in a window that opens with the first. */
export class Failures {
  readonly #clock: Clock;
  readonly #windows = new Map<string, { count: number; ends: number }>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** How long an address must wait before any token of its is looked at, in seconds. */
  wait(address: string): number {
    const window = this.#current(address);
    return window && window.count >= ALLOWED ? Math.ceil((window.ends - this.#clock.now()) / 1000) : 0;
  }

  add(address: string): void {
    const window = this.#current(address) ?? { count: 0, ends: this.#clock.now() + WINDOW_MILLISECONDS };
    window.count++;
    this.#windows.set(address, window);
    if (this.#windows.size > MAX_ADDRESSES) this.#windows.delete(this.#windows.keys().next().value!);
  }

  #current(address: string): { count: number; ends: number } | undefined {
    const left = (this.#windows.get(address)?.ends ?? 0) - this.#clock.now();
    // More than a window is left only if the clock was put back.
    if (left <= 0 || left > WINDOW_MILLISECONDS) this.#windows.delete(address);
    return this.#windows.get(address);
  }
}
