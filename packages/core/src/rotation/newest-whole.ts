import type { Repository, Snapshot } from '@holdfast/repository';
import { isHoleAt, lineagesOf, REF_BYTES, rootOf, upToNow } from '@holdfast/repository';
import { breather, isDamage } from '@holdfast/system';
import type { RotationPlan } from './plan.js';

/** Whether every chunk of a snapshot lies in a pack that exists and is not known to be damaged. */
async function isWhole({ catalog, trees }: Repository, snapshot: Snapshot, signal?: AbortSignal): Promise<boolean> {
  const breathe = breather(signal);
  const present = (refs: Buffer): boolean => catalog.chunks.missing(refs).every((at) => isHoleAt(refs, at * REF_BYTES));
  const visit = async (tree: Buffer): Promise<boolean> => {
    for await (const batch of trees.batches(tree, signal)) {
      await breathe();
      if (!present(Buffer.concat(batch.map(({ content }) => content)))) return false;
      for (const { type, content } of batch) if (type === 'dir' && !(await visit(content))) return false;
    }
    return true;
  };
  try {
    return present(rootOf(snapshot)) && (await visit(rootOf(snapshot)));
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

/** The newest whole snapshot of each lineage that a plan removes from, so that damaged ones cannot push out all the good. */
export async function newestWhole(
  repository: Repository,
  oldestFirst: readonly Snapshot[],
  { removed }: RotationPlan,
  signal: AbortSignal | undefined,
): Promise<Map<string, string>> {
  const going = new Set(removed.map(({ id }) => id));
  const spared = new Map<string, string>();
  if (going.size > 0) await repository.refresh(signal);
  for (const { snapshots } of lineagesOf(oldestFirst)) {
    if (!snapshots.some(({ id }) => going.has(id))) continue;
    for (const snapshot of upToNow(repository, snapshots).toReversed()) {
      if (!(await isWhole(repository, snapshot, signal))) continue;
      spared.set(snapshot.id, 'newest undamaged');
      break;
    }
  }
  return spared;
}
