import type { PackKind } from '@holdfast/catalog';
import type { Entry, Trees } from '@holdfast/repository';
import { NO_REFS } from '@holdfast/repository';
import { compareNames } from '@holdfast/system';

export interface ContentWalk {
  trees: Trees;
  visit: (kind: PackKind, refs: Buffer) => Promise<void>;
  signal: AbortSignal | undefined;
}

/** Looks up names in a tree, which must be asked for in order. */
function entryFinder({ trees, signal }: ContentWalk, tree: Buffer): (name: string) => Promise<Entry | undefined> {
  const batches = trees.batches(tree, signal);
  let rest: Entry[] = [];
  return async (name) => {
    for (;;) {
      while (rest.length > 0 && compareNames(rest.at(-1)!.name, name) < 0) rest.pop();
      const entry = rest.at(-1);
      if (entry) return entry.name === name ? entry : undefined;
      const batch = await batches.next();
      if (batch.done) return undefined;
      rest = batch.value.toReversed();
    }
  };
}

/**
 * Visits all the content beneath a tree, except what an earlier tree has at the same paths. So a run of snapshots costs
 * only its changes, with no set of seen trees to hold in memory.
 */
export async function visitChangedContent(walk: ContentWalk, tree: Buffer, earlier = NO_REFS): Promise<void> {
  if (tree.equals(earlier)) return;
  walk.signal?.throwIfAborted();
  await walk.visit('tree', tree);
  const findEarlier = entryFinder(walk, earlier);
  for await (const batch of walk.trees.batches(tree, walk.signal)) {
    for (const { name, type, content } of batch) {
      if (content.length === 0) continue;
      const before = await findEarlier(name);
      const known = before?.type === type ? before.content : NO_REFS;
      if (type === 'dir') await visitChangedContent(walk, content, known);
      else if (!content.equals(known)) await walk.visit('data', content);
    }
  }
}
