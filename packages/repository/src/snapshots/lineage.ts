import type { SnapshotRecord } from '../format/snapshot.js';

type Labelled = Pick<SnapshotRecord, 'name'> & Partial<Pick<SnapshotRecord, 'host' | 'tags'>>;

/** One host's snapshots of one set. They are rotated, guarded and compared among themselves alone. */
export interface Lineage<One> {
  name: string;
  host: string;
  snapshots: One[];
}

/** How far the clocks of two sound machines may differ. */
const CLOCK_SKEW = 3_600_000;

/** Backutil knew no host name, so an imported snapshot has its set's name for one. */
export const isImported = ({ name, host, tags = [] }: Labelled): boolean =>
  host === name && tags.some((tag) => tag.startsWith('backutil:'));

export const isFutureDated = ({ time }: Pick<SnapshotRecord, 'time'>, now: number): boolean =>
  Date.parse(time) > now + CLOCK_SKEW;

export const lineageKey = ({ name, host }: Labelled): string => JSON.stringify([name, host]);

/** Splits snapshots by set and host, in the order given. Imported ones go with the host that continues them, if only one does. */
export function lineagesOf<One extends Labelled>(snapshots: readonly One[]): Lineage<One>[] {
  const heirs = new Map<string, Set<string>>();
  for (const { name, host = '' } of snapshots.filter((one) => !isImported(one)))
    heirs.set(name, (heirs.get(name) ?? new Set<string>()).add(host));
  const lineages = new Map<string, Lineage<One>>();
  for (const snapshot of snapshots) {
    const { name } = snapshot;
    const [heir, rival] = (isImported(snapshot) && heirs.get(name)) || [];
    const host = (rival === undefined ? heir : undefined) ?? snapshot.host ?? '';
    const key = lineageKey({ name, host });
    if (!lineages.get(key)?.snapshots.push(snapshot)) lineages.set(key, { name, host, snapshots: [snapshot] });
  }
  return [...lineages.values()];
}
