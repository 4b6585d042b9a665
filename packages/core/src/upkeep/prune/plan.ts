import type { PackUsage } from '@holdfast/catalog';
import { PACK_BYTES } from '@holdfast/repository';

const MAX_DEAD_SHARE = 0.05;
const TINY_BYTES = PACK_BYTES / 16;
const MAX_TINY_PACKS = 16;

export interface PrunePlan {
  /** Packs of which nothing is needed. */
  dead: PackUsage[];
  /** Packs whose needed chunks move to new ones, the sparsest first. */
  repack: PackUsage[];
  /** Estimates: what the packs shrink by, and what stays dead in them. */
  bytesFreed: number;
  bytesUnused: number;
}

export const liveBytes = ({ size, share }: PackUsage): number => Math.round(size * Math.min(share, 1));
const deadBytes = (pack: PackUsage): number => pack.size - liveBytes(pack);
const sum = (packs: readonly PackUsage[], of: (pack: PackUsage) => number): number =>
  packs.reduce((total, pack) => total + of(pack), 0);

/** Decides which packs go. Those that are `held`, or whose contents are unknown, stay as they are. */
export function planPrune(packs: readonly PackUsage[], held: ReadonlySet<string> = new Set()): PrunePlan {
  const known = packs.filter(({ id, kind }) => kind !== null && !held.has(id));
  const dead = known.filter(({ share }) => share === 0);
  const used = known.filter(({ share }) => share > 0);
  const movable = used.filter(({ sound }) => sound).sort((a, b) => a.share - b.share);
  const live = sum(used, liveBytes);
  const repack = new Set<PackUsage>();
  for (const kind of ['data', 'tree']) {
    const tiny = movable.filter((pack) => pack.kind === kind && pack.size < TINY_BYTES);
    if (tiny.length > MAX_TINY_PACKS) for (const pack of tiny) repack.add(pack);
  }
  let unused = sum(movable, (pack) => (repack.has(pack) ? 0 : deadBytes(pack)));
  for (const pack of movable) {
    if (unused <= MAX_DEAD_SHARE * (live + unused)) break;
    if (!repack.has(pack)) unused -= deadBytes(pack);
    repack.add(pack);
  }
  return {
    dead,
    repack: movable.filter((pack) => repack.has(pack)),
    bytesFreed: sum([...dead, ...repack], deadBytes),
    bytesUnused: sum(used, (pack) => (repack.has(pack) ? 0 : deadBytes(pack))),
  };
}
