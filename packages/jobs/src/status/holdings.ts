import { storedTotals } from '@holdfast/catalog';
import { type OpenAlarm, openAlarms } from '@holdfast/core';
import { type CatalogView, lineagesOf, listSnapshots, type Snapshot, upToNow } from '@holdfast/repository';

/** One host's snapshots of one set. */
export interface HeldSet {
  name: string;
  host: string;
  newest: Pick<Snapshot, 'id' | 'time' | 'created' | 'warningCount' | 'warnings'>;
  /** The newest that was not taken under an alarm, if one is left. Acknowledging an alarm does not make a snapshot whole. */
  good: Pick<Snapshot, 'id' | 'time'>;
}

/** As much of a repository as its status needs. It is plain data, so that another process can gather it. */
export interface Holdings {
  sets: HeldSet[];
  alarms: OpenAlarm[];
  /** How many packs and snapshots are known to be damaged. */
  damaged: number;
}

export function holdingsOf(view: CatalogView, now: number): Holdings {
  const clock = { now: () => now, after: () => () => {} };
  const sets = lineagesOf(listSnapshots(view)).map(({ name, host, snapshots }) => {
    const real = upToNow({ clock }, snapshots);
    const { id, time, created, warningCount, warnings } = real.at(-1)!;
    const good = real.findLast(({ alarms }) => !alarms?.length) ?? { id, time };
    return {
      name,
      host,
      newest: { id, time, created, warningCount, warnings },
      good: { id: good.id, time: good.time },
    };
  });
  return { sets, alarms: openAlarms(view), damaged: storedTotals(view.catalog).damaged + view.damagedSnapshots.length };
}
