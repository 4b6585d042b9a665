import { isDamage, isWithin } from '@holdfast/system';
import type { Repository } from '../opening/repository.js';
import { findEntry } from './browse.js';
import {
  listSnapshots,
  ofHost,
  type Snapshot,
  type SnapshotFilter,
  treePathIn,
  unreadableSnapshots,
  upToNow,
} from './select.js';

/** Newest first, within the same preferences as `latest` has. */
function inOrderOfChoice(repository: Repository, path: string, filter: SnapshotFilter): Snapshot[] {
  const all = listSnapshots(repository, filter);
  const own = new Set(ofHost(all, ...(filter.preferHosts ?? [])));
  const real = new Set(upToNow(repository, all));
  // One that only passes through a folder, on the way to a source, holds just a part of it.
  const covers = (one: Snapshot): boolean => one.sources.some((source) => isWithin(treePathIn(one, path), source));
  const rank = (one: Snapshot): number => (covers(one) ? 0 : 4) + (own.has(one) ? 0 : 2) + (real.has(one) ? 0 : 1);
  return all
    .map((snapshot) => ({ snapshot, rank: rank(snapshot) }))
    .reverse()
    .sort((a, b) => a.rank - b.rank)
    .map(({ snapshot }) => snapshot);
}

/** The newest snapshot that holds a path. Its `passedOver` names those in which damage hides the answer. */
export async function newestHolding(
  repository: Repository,
  path: string,
  { signal, ...filter }: SnapshotFilter & { signal?: AbortSignal | undefined } = {},
): Promise<{ snapshot: Snapshot | undefined; passedOver: string[] }> {
  const passedOver = unreadableSnapshots(repository);
  for (const snapshot of inOrderOfChoice(repository, path, filter)) {
    signal?.throwIfAborted();
    const treePath = treePathIn(snapshot, path);
    const fold = (text: string): string => (snapshot.platform === 'win32' ? text.toLowerCase() : text);
    const related = (source: string): boolean => isWithin(fold(treePath), source) || isWithin(source, fold(treePath));
    if (!snapshot.sources.map(fold).some(related)) continue;
    try {
      if (await findEntry(repository, snapshot, treePath))
        return { snapshot: { ...snapshot, ...(passedOver.length > 0 && { passedOver }) }, passedOver };
    } catch (error) {
      if (!isDamage(error)) throw error;
      passedOver.push(snapshot.id);
    }
  }
  return { snapshot: undefined, passedOver };
}
