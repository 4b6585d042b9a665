import { type Repository, type Snapshot, type SnapshotRecord, shortId, writePin } from '@holdfast/repository';
import { isDamage, type Warning } from '@holdfast/system';
import { alarmFromTotals, findAlarm } from '../../alarms/alarm.js';

/**
 * The guard, for a copy that follows a snapshot which its source never knew. A machine that has lost its files together
 * with its repository raises no alarm of its own, and its empty snapshots would rotate the only good ones away.
 */
export async function guardSeam(
  destination: Repository,
  previous: Snapshot,
  record: SnapshotRecord,
  signal: AbortSignal | undefined,
): Promise<Warning | undefined> {
  if (previous.pinned || previous.tree === record.tree) return undefined;
  const reason = await findAlarm(destination, previous, record, { signal }).catch((error: unknown) =>
    isDamage(error) ? alarmFromTotals(previous, record) : Promise.reject(error),
  );
  if (reason === undefined) return undefined;
  const time = new Date(destination.clock.now()).toISOString();
  await writePin(destination, previous.id, { version: 1, by: 'guard', reason, time }, signal);
  const id = shortId(previous.id);
  const next = `If all is well, run \`holdfast unpin ${id}\` on that repository.`;
  return {
    path: '',
    message: `${reason} Snapshot ${id} at ${destination.location}, from before that, is pinned so that rotation keeps it. ${next}`,
  };
}
