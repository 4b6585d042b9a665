import { randomInt } from 'node:crypto';
import type { Catalog, StatPage, StatSet } from '@holdfast/catalog';
import { isUnusablePlace } from '@holdfast/catalog';
import { bytesOf } from '@holdfast/system';
import { encodeCachedPage } from '../source/cached-page.js';
import type { PageScan } from './scan/jobs.js';

const BATCH_BYTES = 1024 * 1024;

/** Keeps what one backup saw, for the next to compare with. */
export class StatWriter {
  readonly #catalog: Catalog;
  readonly #set: StatSet;
  readonly #run = randomInt(2 ** 47);
  readonly #unchanged: number[] = [];
  #pages: StatPage[] = [];
  #bytes = 0;

  constructor(catalog: Catalog, set: StatSet) {
    this.#catalog = catalog;
    this.#set = set;
  }

  add(page: PageScan, stamps: string, entries: string): void {
    if (page.cached !== undefined) this.#unchanged.push(page.cached);
    if (page.cached !== undefined || entries === '') return;
    const data = encodeCachedPage(stamps, entries);
    this.#pages.push({ folder: bytesOf(page.folder), lastName: bytesOf(page.lastName), data });
    this.#bytes += data.length;
    if (this.#bytes >= BATCH_BYTES) this.#stage();
  }

  commit(snapshot: string, epoch: string): void {
    try {
      this.#stage();
      this.#catalog.statCache.commit({ num: this.#set.num, snapshot, epoch }, this.#run, this.#unchanged);
    } catch (error) {
      // The snapshot is stored, and must not be taken twice. The next backup goes by the older cache.
      if (!isUnusablePlace(error)) throw error;
    }
  }

  #stage(): void {
    if (this.#pages.length > 0) this.#catalog.statCache.stage(this.#set.num, this.#run, this.#pages);
    this.#pages = [];
    this.#bytes = 0;
  }
}
