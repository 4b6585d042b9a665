/** zstd's levels, each with its rough cost in time beside the first. Beyond 9, a thread's tables take tens of megabytes. */
const STEPS = [
  { level: 3, cost: 1 },
  { level: 6, cost: 3.5 },
  { level: 9, cost: 6.5 },
] as const;
/** The share of a block's time on the line that compressing it may take. The rest is for reading and hashing. */
const SHARE = 0.6;
/** How much of the past counts after each block, so that one odd block changes little. */
const MEMORY = 0.75;
/** What shrinks less than this at the first level gains nothing at a higher one. */
const INCOMPRESSIBLE = 0.99;

/** Chooses how hard one thread compresses: as hard as it can without keeping the line waiting. */
export class Effort {
  readonly #rate: () => number;
  #step: (typeof STEPS)[number] = STEPS[0];
  /** What recent blocks would have taken at the first level, and what they came to. */
  #seconds = 0;
  #bytes = 0;
  #plainBytes = 0;

  /** Only the default level rises. */
  static startsAt(level: number): boolean {
    return level === STEPS[0].level;
  }

  /** `rate` gives the bytes a second that the line takes from this thread. */
  constructor(rate: () => number) {
    this.#rate = rate;
  }

  level(): number {
    const allowed = this.#bytes < INCOMPRESSIBLE * this.#plainBytes ? (SHARE * this.#bytes) / this.#rate() : 0;
    this.#step = STEPS.findLast(({ cost }) => cost * this.#seconds < allowed) ?? STEPS[0];
    return this.#step.level;
  }

  /** Hears what became of a block at the level last given. */
  record(seconds: number, plainBytes: number, bytes: number): void {
    this.#plainBytes = MEMORY * this.#plainBytes + plainBytes;
    this.#seconds = MEMORY * this.#seconds + seconds / this.#step.cost;
    this.#bytes = MEMORY * this.#bytes + bytes;
  }
}
