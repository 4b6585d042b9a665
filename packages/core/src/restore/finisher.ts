import { Flag, lengthAt, REF_BYTES } from '@holdfast/repository';
import type { Pool } from '@holdfast/system';
import { inParallel } from '@holdfast/system';
import { disturbed, publishDraft } from './drafts.js';
import { type Item, type RestoreRun, wholeDraftOf } from './run.js';
import type { RestoreTasks } from './worker.js';
import type { Finish } from './write-files.js';

const BATCH_FILES = 128;
const BATCH_BYTES = 32 * 1024 * 1024;

export function inBatches(items: readonly Item[]): Item[][] {
  const batches: Item[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const item of items) {
    if (bytes >= BATCH_BYTES || batches.at(-1)!.length === BATCH_FILES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)!.push(item);
    bytes += item.entry.size;
  }
  return batches;
}

function* stretchesOf(refs: Buffer): Generator<{ refs: string; from: number }> {
  for (let at = 0, start = 0, from = 0, end = 0; at < refs.length; ) {
    end += lengthAt(refs, at);
    at += REF_BYTES;
    if (end - from < BATCH_BYTES && at < refs.length) continue;
    yield { refs: refs.toString('latin1', start, at), from };
    [start, from] = [at, end];
  }
}

function finishOf(run: RestoreRun, item: Item, hold: boolean): Finish {
  const { entry, path, draft, existing } = item;
  return {
    draft: draft!,
    path,
    refs: entry.content.toString('latin1'),
    sparse: (entry.flags & Flag.sparse) !== 0,
    replace: hold || existing !== undefined,
    meta: run.metadataOf(item),
    hold,
  };
}

/** Has drafts that have all their chunks read back and given their real names. */
export class Finisher {
  readonly #run: RestoreRun;
  readonly #pool: Pool<RestoreTasks>;

  constructor(run: RestoreRun, pool: Pool<RestoreTasks>) {
    this.#run = run;
    this.#pool = pool;
  }

  /** With `hold`, each keeps its draft's name and gets a stamp. */
  async finish(items: readonly Item[], hold: boolean): Promise<void> {
    const run = this.#run;
    const checked = new Map<Item, string | undefined>();
    for (const item of items) {
      if (item.stamp && !hold) this.#publish(item);
      else if (!item.stamp && item.entry.size > BATCH_BYTES) checked.set(item, await this.#readBack(item, hold));
    }
    await inParallel(
      inBatches(items.filter((item) => !item.outcome && !item.stamp)),
      this.#pool.size,
      async (batch) => {
        run.options.signal?.throwIfAborted();
        const finishes = batch.map((item) => ({ ...finishOf(run, item, hold), checked: checked.get(item) }));
        for (const [at, { stamp, trouble }] of (await this.#pool.pick().run('finish', finishes)).entries()) {
          const item = batch[at]!;
          if (!stamp) this.#fail(item, trouble!);
          else {
            if (trouble) run.warn(item.path, trouble);
            if (hold) item.stamp = stamp;
            else run.written(item);
          }
        }
      },
    );
  }

  /** Shares a large draft among the threads. Gives its stamp from before they read it. */
  async #readBack(item: Item, hold: boolean): Promise<string | undefined> {
    const { stamp, trouble } = await this.#pool.pick().run('fill', finishOf(this.#run, item, hold));
    if (trouble) this.#fail(item, trouble);
    await inParallel(stretchesOf(item.entry.content), this.#pool.size, async (stretch) => {
      this.#run.options.signal?.throwIfAborted();
      if (item.outcome) return;
      const [whole] = await this.#pool.pick().run('compare', [{ path: item.draft!, ...stretch }]);
      if (!whole && !item.outcome) this.#fail(item, `Cannot write it: ${disturbed().message}.`);
    });
    return stamp;
  }

  #publish(item: Item): void {
    try {
      publishDraft(wholeDraftOf(item));
      this.#run.written(item);
    } catch (error) {
      item.outcome = 'left';
      this.#run.cannot('write', item.path, error);
    }
  }

  #fail(item: Item, message: string): void {
    item.outcome = 'left';
    this.#run.fail(item.path, message);
  }
}
