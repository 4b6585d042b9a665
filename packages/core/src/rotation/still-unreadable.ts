import type { Repository, Snapshot } from '@holdfast/repository';
import { lineagesOf, upToNow } from '@holdfast/repository';
import { findLastCopies, hasTimes } from '../backup/last-copies.js';

/** The snapshots that hold the last copy of something that the newest backup of their lineage could not read. */
export async function stillUnreadable(
  repository: Repository,
  oldestFirst: readonly Snapshot[],
  signal: AbortSignal | undefined,
): Promise<Map<string, string>> {
  const spared = new Map<string, string>();
  for (const { snapshots } of lineagesOf(oldestFirst)) {
    // The last one written is not the newest by its date if its clock was wrong.
    const written = snapshots.reduce((a, b) => (b.created >= a.created ? b : a));
    for (const newest of new Set([upToNow(repository, snapshots).at(-1)!, written])) {
      const { lastCopies, warnings } = newest;
      const holders = snapshots.filter((one) => lastCopies?.some((times) => hasTimes(one, times)));
      // An earlier release recorded none, and one that was recorded may have been forgotten by hand.
      if (holders.length < (lastCopies?.length ?? 1)) {
        const others = snapshots.filter((one) => one !== newest);
        holders.push(...(await findLastCopies(repository, newest, warnings, others, signal)));
      }
      for (const { id } of holders) spared.set(id, 'last copy of an unreadable file');
    }
  }
  return spared;
}
