const SMALLEST = 16 << 10;
const FIRST = 64 << 10;
const LARGEST = 4 << 20;
const LARGEST_SLICE = 128 << 10;
/** How much longer than the quickest answer one may take before the line counts as full. */
const QUEUE_MILLISECONDS = 500;

/**
 * Bounds the bytes in flight in one direction. Every other request, such as a lease's renewal, has to queue behind them,
 * so it follows the line's speed: it widens while answers come promptly, and narrows when they come late.
 */
export class Window {
  readonly #now: () => number;
  readonly #waiting: (() => void)[] = [];
  #size = FIRST;
  #inFlight = 0;
  #quickest = Number.POSITIVE_INFINITY;

  constructor(now: () => number = () => performance.now()) {
    this.#now = now;
  }

  /** The most to move in one request, so that answers keep coming on the slowest line. */
  get slice(): number {
    return Math.min(LARGEST_SLICE, 2 ** Math.floor(Math.log2(this.#size / 4)));
  }

  /** Waits for room, in turn. The result is to be called when the server has answered. */
  enter(bytes: number): Promise<() => void> {
    return new Promise((resolve) => {
      this.#waiting.push(() => resolve(this.#send(bytes)));
      this.#admit();
    });
  }

  #admit(): void {
    while (this.#inFlight < this.#size && this.#waiting.length > 0) this.#waiting.shift()!();
  }

  #send(bytes: number): () => void {
    const sent = this.#now();
    this.#inFlight += bytes;
    const ahead = this.#inFlight;
    return () => {
      const took = this.#now() - sent;
      this.#quickest = Math.min(this.#quickest, took);
      const allowed = this.#quickest + QUEUE_MILLISECONDS;
      if (took > allowed) this.#size = Math.max(SMALLEST, Math.min(this.#size, (ahead * allowed) / took));
      // A prompt answer on an idle line says nothing about how much the line can take.
      else if (ahead >= this.#size / 2) this.#size = Math.min(LARGEST, this.#size + bytes);
      this.#inFlight -= bytes;
      this.#admit();
    };
  }
}
