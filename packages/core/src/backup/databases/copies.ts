import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { reasonOf, ScratchFolder, sweepScratch } from '@holdfast/system';
import { COPY_NAME, type Subject, type Verdict } from '../../sqlite/helper/tasks.js';
import type { HelperProcess } from '../../sqlite/helper-process.js';

/** Private copies of live databases, one at a time, so that the largest sets the scratch space needed. */
export class Copies {
  /** The database that is being copied now. */
  current: string | undefined;
  readonly #helper: HelperProcess;
  readonly #cacheFolder: string;
  #scratch: ScratchFolder | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #closed = false;

  constructor(helper: HelperProcess, cacheFolder: string) {
    this.#helper = helper;
    this.#cacheFolder = cacheFolder;
    sweepScratch(cacheFolder);
  }

  /** The copy lasts until `use` has settled. */
  take<T>(subject: Subject, eager: boolean, use: (copy: string) => Promise<T>): Promise<T | Verdict> {
    const result = this.#turn.then(() => this.#take(subject, eager, use));
    this.#turn = result.catch(() => {});
    return result;
  }

  /** Call this once the helper has ended and nothing reads a copy. */
  [Symbol.dispose](): void {
    this.#closed = true;
    this.#scratch?.[Symbol.dispose]();
    this.#scratch = undefined;
  }

  async #take<T>(subject: Subject, eager: boolean, use: (copy: string) => Promise<T>): Promise<T | Verdict> {
    if (this.#closed) return { kind: 'failed', reason: 'the run was stopped' };
    try {
      this.#scratch ??= new ScratchFolder(this.#cacheFolder);
    } catch (error) {
      return { kind: 'failed', reason: `there is no scratch space in ${this.#cacheFolder} (${reasonOf(error)})` };
    }
    const folder = this.#scratch.path;
    try {
      this.current = subject.path;
      this.#helper.share = 0;
      const verdict = await this.#helper.run({ kind: 'copy', ...subject, folder, eager });
      this.current = undefined;
      return verdict.kind === 'done' ? await use(join(folder, COPY_NAME)) : verdict;
    } finally {
      for (const name of this.#closed ? [] : readdirSync(folder)) rmSync(join(folder, name), { maxRetries: 3 });
    }
  }
}
