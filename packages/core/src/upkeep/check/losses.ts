import type { Trees } from '@holdfast/repository';
import { eachRef, idAt, isHoleAt, listSnapshots, rootOf, type Snapshot } from '@holdfast/repository';
import { breather, childPath, isDamage, sourcePath } from '@holdfast/system';
import { type Census, treeKey } from '../prune/census.js';

const MAX_LISTED = 100_000;

/** A file that cannot be restored whole, or a folder whose listing is lost. */
export interface Affected {
  snapshot: string;
  /** As it was on the source. It is `/` for a snapshot of which nothing can be read. */
  path: string;
}

export interface Losses {
  /** The first 100,000, from the newest snapshot back. */
  affected: Affected[];
  /** Every snapshot that has lost something, with its count of paths. */
  affectedSnapshots: { id: string; paths: number }[];
}

/** Names what is lost. A tree that was found whole is not read again for the next snapshot. */
export async function findLosses(census: Census, trees: Trees, signal: AbortSignal | undefined): Promise<Losses> {
  const { usage, view } = census;
  const losses: Losses = { affected: [], affectedSnapshots: [] };
  const breathe = breather(signal);
  const isWhole = (refs: Buffer): boolean => {
    for (const ref of eachRef(refs)) if (!isHoleAt(ref) && !usage.has(idAt(ref))) return false;
    return true;
  };
  const report = ({ id, platform }: Snapshot, path: string): number => {
    if (losses.affected.length < MAX_LISTED) losses.affected.push({ snapshot: id, path: sourcePath(path, platform) });
    return 1;
  };
  const visit = async (snapshot: Snapshot, refs: Buffer, folder: string): Promise<number> => {
    const key = treeKey(refs);
    const known = usage.verdict(key);
    if (known === 0 || (known !== undefined && losses.affected.length >= MAX_LISTED)) return known;
    let count = 0;
    try {
      for await (const batch of trees.batches(refs, signal)) {
        await breathe();
        for (const { type, name, content } of batch) {
          if (type === 'dir') count += await visit(snapshot, content, childPath(folder, name));
          else if (!isWhole(content)) count += report(snapshot, childPath(folder, name));
        }
      }
    } catch (error) {
      if (!isDamage(error)) throw error;
      count += report(snapshot, folder);
    }
    usage.setVerdict(key, count);
    return count;
  };
  for (const snapshot of listSnapshots(view).reverse()) {
    const paths = await visit(snapshot, rootOf(snapshot), '/');
    if (paths > 0) losses.affectedSnapshots.push({ id: snapshot.id, paths });
  }
  return losses;
}

/** Adds snapshots of which nothing can be read. */
export function withLostSnapshots({ affected, affectedSnapshots }: Losses, ids: readonly string[]): Losses {
  return {
    affected: [...ids.map((snapshot) => ({ snapshot, path: '/' })), ...affected],
    affectedSnapshots: [...ids.map((id) => ({ id, paths: 1 })), ...affectedSnapshots],
  };
}
