import type { AlarmRecord, Repository, SnapshotRecord } from '@holdfast/repository';
import { lineagesOf, listSnapshots, type Snapshot, shortId } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import { isDamage } from '@holdfast/system';
import { alarmFromTotals, findAlarm } from './alarm.js';
import { goodSnapshotOf, guardPinOf, isGuardPin } from './open-alarms.js';

// Each snapshot records the open alarms whose loss it shows, so the second backup of an unmounted disk is known for
// what it is, and the first after it is clean.

export const alarmAfter = ({ id, time, created }: Snapshot, reason: string): AlarmRecord => ({
  reason,
  good: { id, time, created },
});

/** Whether what a good snapshot held is still lost. When that cannot be told, it is. */
async function showsLoss(
  repository: Repository,
  good: Snapshot,
  record: SnapshotRecord,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  try {
    return (await findAlarm(repository, good, record, { signal, recovering: true })) !== undefined;
  } catch (error) {
    if (error instanceof StorageError || isDamage(error)) return true;
    throw error;
  }
}

/** The alarms that a snapshot inherits from the one before it, and whether it has put back what one was about. */
export async function inheritAlarms(
  repository: Repository,
  previous: Snapshot,
  record: SnapshotRecord,
  { signal, lookBack }: { signal?: AbortSignal | undefined; lookBack?: number },
): Promise<{ alarms: AlarmRecord[]; mended: boolean }> {
  const earlier = await alarmsShownBy(repository, previous, signal, lookBack);
  const set = earlier.length > 0 ? listSnapshots(repository, { name: previous.name }) : [];
  const alarms: AlarmRecord[] = [];
  let mended = false;
  for (const alarm of earlier) {
    const good = goodSnapshotOf(alarm, set);
    // A pin outlasts damage to its snapshot.
    if (!good && !repository.catalog.snapshots.pins().some(({ snapshot }) => snapshot === alarm.good.id)) continue;
    if (!good || previous.tree === record.tree || (await showsLoss(repository, good, record, signal)))
      alarms.push(alarm);
    else mended = true;
  }
  return { alarms, mended };
}

/** A set that trips the guard again and again must not cost more each time. */
export const firstAndLast = (alarms: AlarmRecord[]): AlarmRecord[] =>
  alarms.length > 2 ? [alarms[0]!, alarms.at(-1)!] : alarms;

/**
 * The alarms that a snapshot shows, oldest first, but for those whose good snapshot has been unpinned. One that records
 * none, as from an earlier release, is compared with the last `lookBack` snapshots that the guard pinned before it.
 */
export async function alarmsShownBy(
  repository: Repository,
  snapshot: Snapshot,
  signal: AbortSignal | undefined,
  lookBack = 2,
): Promise<AlarmRecord[]> {
  const { alarms, name, id } = snapshot;
  if (alarms ? alarms.length === 0 : lookBack === 0 || repository.catalog.snapshots.pins().length === 0) return [];
  const set = listSnapshots(repository, { name });
  if (alarms) {
    return alarms.filter((alarm) => {
      const good = goodSnapshotOf(alarm, set);
      return !good || guardPinOf(good);
    });
  }
  const own = lineagesOf(set).find(({ snapshots }) => snapshots.some((one) => one.id === id))?.snapshots ?? [];
  const position = own.findIndex((one) => one.id === id);
  const pinned = own.findLast((one, at) => at < position && guardPinOf(one));
  if (!pinned) return [];
  const inherited = await inheritAlarms(repository, pinned, snapshot, { signal, lookBack: lookBack - 1 });
  // Putting good files back over encrypted ones rewrites them all once more, and must not make the encrypted the good.
  const isRecovery = inherited.mended && alarmFromTotals(pinned, snapshot) === undefined;
  const lost = !isRecovery && (await showsLoss(repository, pinned, snapshot, signal));
  return firstAndLast([...inherited.alarms, ...(lost ? [alarmAfter(pinned, guardPinOf(pinned)!.reason)] : [])]);
}

/** An alarm in words, which name the good snapshot as this repository knows it. */
export function describeAlarm(alarm: AlarmRecord, set: readonly Snapshot[]): string {
  const good = goodSnapshotOf(alarm, set);
  const id = shortId((good ?? alarm.good).id);
  const isOpen = (earlier: AlarmRecord): boolean => goodSnapshotOf(earlier, set)?.pins.some(isGuardPin) ?? false;
  if (good?.alarms?.some(isOpen))
    return `There was a further alarm. ${alarm.reason} Snapshot ${id} (${alarm.good.time}) is from before that, but was itself taken under an alarm.`;
  const next = good
    ? `. Restore that one, or if all is well run \`holdfast acknowledge ${id}\`.`
    : ', and cannot be found in this repository. If all is well, back up again and restore that snapshot.';
  return `This snapshot was taken after an alarm. ${alarm.reason} The good snapshot from before is ${id} (${alarm.good.time})${next}`;
}
