import type { Entry, Trees } from '@holdfast/repository';
import { NO_REFS } from '@holdfast/repository';
import { breather, childPath, compareNames } from '@holdfast/system';

export interface ChangeListener {
  /** Hears of an entry that is no longer there with that content. For a folder, true asks to hear of what it held. */
  left(entry: Entry, path: string, now: Entry | undefined): boolean;
  /** The same for an entry that is new. Each is also given what has the same name on the other side. */
  came(entry: Entry, path: string, old: Entry | undefined): boolean;
}

/** Steps through a tree's entries, waiting only between its chunks. */
class Cursor {
  #batches: AsyncGenerator<Entry[]> | undefined;
  #rest: Entry[] = [];

  constructor(entries: readonly Entry[] | AsyncGenerator<Entry[]>) {
    if ('length' in entries) this.#rest = entries.toReversed();
    else this.#batches = entries;
  }

  get starved(): boolean {
    return this.#rest.length === 0 && this.#batches !== undefined;
  }

  get entry(): Entry | undefined {
    return this.#rest.at(-1);
  }

  async fill(): Promise<void> {
    const batch = await this.#batches!.next();
    if (batch.done) this.#batches = undefined;
    else this.#rest = batch.value.reverse();
  }

  take(): Entry | undefined {
    return this.#rest.pop();
  }
}

const sameContent = (a: Entry, b: Entry): boolean =>
  a.type === b.type && a.content.equals(b.content) && (a.type === 'dir' || a.target === b.target);

/** Compares two root trees by content alone, and opens only the folders that differ. */
export async function compareContent(
  trees: Trees,
  roots: [before: Buffer, after: Buffer],
  listener: ChangeListener,
  signal: AbortSignal | undefined,
): Promise<void> {
  const breathe = breather(signal);
  const compare = async (before: Buffer, after: Buffer, folder: string): Promise<void> => {
    await breathe();
    const differing = before.length > 0 && after.length > 0 ? trees.differing(before, after) : undefined;
    const a = new Cursor(differing?.[0] ?? trees.batches(before, signal));
    const b = new Cursor(differing?.[1] ?? trees.batches(after, signal));
    for (;;) {
      while (a.starved || b.starved) await Promise.all([(a.starved ? a : b).fill(), breathe()]);
      if (!a.entry && !b.entry) return;
      const order = a.entry && b.entry ? compareNames(a.entry.name, b.entry.name) : a.entry ? -1 : 1;
      const old = order <= 0 ? a.take() : undefined;
      const now = order >= 0 ? b.take() : undefined;
      if (old && now && sameContent(old, now)) continue;
      const path = childPath(folder, (old ?? now)!.name);
      if (old?.type === 'dir' && now?.type === 'dir') await compare(old.content, now.content, path);
      else {
        if (old && listener.left(old, path, now) && old.type === 'dir') await compare(old.content, NO_REFS, path);
        if (now && listener.came(now, path, old) && now.type === 'dir') await compare(NO_REFS, now.content, path);
      }
    }
  };
  await compare(...roots, '/');
}
