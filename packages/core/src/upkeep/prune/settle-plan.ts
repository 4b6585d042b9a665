import type { Repository } from '@holdfast/repository';
import { openBlock, packKey, pickChunks, unlessUnreadable } from '@holdfast/repository';
import { inParallel } from '@holdfast/system';
import type { Census } from './census.js';
import { type PrunePlan, planPrune } from './plan.js';

/** While data is missing, a damaged pack may be where it is, whatever the index says. Those are left for `repair`. */
export function packsToHold({ usage, catalog }: Census): Set<string> {
  const unsound = catalog.packs.all().filter(({ sound }) => !sound);
  return new Set(unsound.length > 0 && usage.countMissing() > 0 ? unsound.map(({ id }) => id) : []);
}

/**
 * A plan that drops a spare copy of a chunk only where the copy that stays has been read and found good. When one is bad,
 * the plan is made again around another. If every copy is bad, all stay, for `repair` to look at.
 */
export async function settlePlan(
  repository: Repository,
  census: Census,
  onDamage: (pack: string) => void,
  signal: AbortSignal | undefined,
): Promise<PrunePlan> {
  const { usage, catalog } = census;
  const verdicts = new Map<number, boolean>();
  const verify = async (block: number): Promise<void> => {
    const { pack, offset, length } = catalog.chunks.block(block)!;
    const sealed = await unlessUnreadable(repository.storage.get(packKey(pack), { range: { offset, length }, signal }));
    const good = pickChunks(sealed && openBlock(repository.master, sealed), usage.keptIn(block)) !== undefined;
    verdicts.set(block, good);
    if (good) return;
    usage.markBad(block);
    catalog.packs.setSound(pack, false);
    onDamage(pack);
  };
  const held = packsToHold(census);
  for (;;) {
    const plan = planPrune(usage.chooseKeepers(), held);
    const spares = usage.sparesIn([...plan.dead, ...plan.repack].map(({ id }) => id));
    for (const { keeper, spare } of spares) if (verdicts.get(keeper) === false) held.add(spare);
    await inParallel(new Set(spares.map(({ keeper }) => keeper).filter((block) => !verdicts.has(block))), 4, verify);
    if (spares.every(({ keeper }) => verdicts.get(keeper))) return plan;
  }
}
