import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@holdfast/system';

/** A smaller upload shows the line's delay more than its speed. */
const TELLING_BYTES = 1024 * 1024;

/** How fast a destination takes packs. Most backups are over before they could tell, so the answer is kept for the next. */
export class Line {
  readonly #file: string;
  readonly #limit: number;
  readonly #now: () => number;
  /** From the last time that the line fell idle, in this run or an earlier one. */
  #known: number | undefined;
  #running = 0;
  /** Since the line was last idle. */
  #spell = { since: 0, bytes: 0 };

  constructor(cacheFolder: string, limit = Number.POSITIVE_INFINITY, now = (): number => performance.now()) {
    this.#file = join(cacheFolder, 'line-rate');
    this.#limit = limit;
    this.#now = now;
  }

  /** In bytes a second. Uploads under way count as done, so it errs on the fast side, and is infinite if nothing is known. */
  rate(): number {
    this.#known ??= this.#recall();
    return Math.min(this.#limit, this.#known, this.#running > 0 ? this.#spellRate() : Number.POSITIVE_INFINITY);
  }

  async carry<T>(bytes: number, upload: () => Promise<T>): Promise<T> {
    if (bytes < TELLING_BYTES) return upload();
    if (this.#running++ === 0) this.#spell = { since: this.#now(), bytes: 0 };
    this.#spell.bytes += bytes;
    const result = await upload().finally(() => this.#running--);
    this.#known = this.#spellRate();
    if (this.#running === 0) this.#keep(this.#known);
    return result;
  }

  #spellRate(): number {
    return (1000 * this.#spell.bytes) / (this.#now() - this.#spell.since);
  }

  // The figure is only a hint, so a cache that cannot be read or written is no fault.
  #recall(): number {
    const rate = Number(attempt(() => readFileSync(this.#file, 'utf8')));
    return rate > 0 ? rate : Number.POSITIVE_INFINITY;
  }

  #keep(rate: number): void {
    attempt(() => writeFileSync(this.#file, String(Math.round(rate))));
  }
}
