import { posix } from 'node:path';
import type { CatalogView, EntryType } from '@holdfast/repository';
import { type Snapshot, selectSnapshot } from '@holdfast/repository';
import { isWithin, sourcePath } from '@holdfast/system';
import { CatalogTree } from './catalog-tree.js';
import { isFolder, sameContent, typeOf } from './facts.js';
import { checkLimit } from './find.js';
import { descend, differingChildren, joinByName, type Pair } from './pairs.js';

export interface UsageEntry {
  path: string;
  name: string;
  type: EntryType;
  /** Both are 0 for something that only the previous snapshot has. */
  size: number;
  files: number;
  /** The size now, less the size in the previous snapshot. */
  growth: number;
  /** The size of the files that are new, moved or modified since the previous snapshot. */
  changed: number;
}

export interface DiskUsage extends UsageEntry {
  snapshot: string;
  /** The snapshot before it in its set. */
  previous: string | null;
  /** What the folder holds, largest first. */
  entries: UsageEntry[];
  /** How many entries the limit left out. */
  more: number;
}

export interface UsageOptions {
  /** By default, the folder that holds all the sources. */
  path?: string | undefined;
  /** The default is 1000. */
  limit?: number | undefined;
  /** What "largest" goes by. The default is `size`. */
  sort?: 'size' | 'growth' | 'changed' | undefined;
}

function commonFolder(tree: CatalogTree): string {
  let common: string | undefined;
  for (const { path } of tree.sources()) {
    common ??= path;
    while (!isWithin(path, common)) common = posix.dirname(common);
  }
  return common ?? '/';
}

/** What takes the space in a folder of a snapshot, and what made it grow. Sizes are before deduplication. */
export function diskUsage(view: CatalogView, snapshot: Snapshot, options: UsageOptions = {}): DiskUsage {
  const { limit = 1000, sort = 'size' } = options;
  checkLimit(limit);
  const tree = new CatalogTree(view, snapshot);
  const set = view.catalog.history.indexed(snapshot.name);
  const previous = set[set.findIndex(({ id }) => id === snapshot.id) - 1]?.id;
  const earlier = previous === undefined ? undefined : new CatalogTree(view, selectSnapshot(view, previous));

  const bothFolders = ({ before, after }: Pair): boolean => isFolder(before) && isFolder(after);
  const changedBytes = (top: Pair): number => {
    let total = 0;
    for (const pair of descend(top, (one) => (bothFolders(one) ? differingChildren(earlier, tree, one) : undefined))) {
      const { before, after } = pair;
      if (after && !bothFolders(pair) && !(before && sameContent(before, after))) total += after.size;
    }
    return total;
  };
  const measure = (pair: Pair, changed = changedBytes(pair)): UsageEntry => {
    const { path, before, after } = pair;
    return {
      path: sourcePath(path, snapshot.platform),
      name: posix.basename(path),
      type: typeOf((after ?? before)!),
      size: after?.size ?? 0,
      files: isFolder(after) ? after!.files : Number(after !== undefined),
      growth: (after?.size ?? 0) - (before?.size ?? 0),
      changed,
    };
  };

  const { path, facts } = tree.require(options.path ?? commonFolder(tree));
  const top: Pair = { path, before: earlier?.at(path), after: facts };
  const entries: UsageEntry[] = [];
  const keepLargest = (): number => entries.sort((a, b) => b[sort] - a[sort]).splice(limit).length;
  let changed = 0;
  let more = 0;
  for (const pair of isFolder(facts) ? joinByName(path, earlier?.children(path), tree.children(path)) : [top]) {
    const entry = measure(pair);
    changed += entry.changed;
    if (entries.push(entry) >= 2 * limit + 1000) more += keepLargest();
  }
  more += keepLargest();
  return { snapshot: snapshot.id, previous: previous ?? null, ...measure(top, changed), entries, more };
}
