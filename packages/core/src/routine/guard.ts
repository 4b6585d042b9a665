import type { Repository, Snapshot, SnapshotRecord } from '@holdfast/repository';
import { shortId } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import type { OperationOptions, Warning } from '@holdfast/system';
import { isDamage, sourcePath } from '@holdfast/system';
import { type AlarmOptions, alarmFromTotals, emptySources, findAlarm } from '../alarms/alarm.js';
import { alarmsAfter } from '../alarms/shown-alarms.js';
import type { BackupResult } from '../backup/options.js';
import { placePin } from '../rotation/pin.js';

/**
 * Pins the earlier snapshot if the new one looks like the picture of a disaster. The verdict is added to the new one's
 * record, which is not yet written, and to the backup's result.
 */
export async function guard(
  repository: Repository,
  previous: Snapshot,
  record: SnapshotRecord,
  result: BackupResult,
  { signal, onWarning, inPlace }: OperationOptions & Pick<AlarmOptions, 'inPlace'>,
): Promise<void> {
  const id = shortId(previous.id);
  const warn = (warning: Warning): void => {
    result.warnings.push(warning);
    onWarning?.(warning);
  };
  const unreadable = (error: unknown): string | undefined => {
    // A read that failed once says nothing against the snapshot, which may be the last good one.
    if (error instanceof StorageError) return `The new snapshot could not be compared with the last: ${error.message}`;
    if (!isDamage(error)) throw error;
    const message = `Snapshot ${id} is damaged, so only its totals were compared with this one. Run \`holdfast check\`.`;
    result.notes.push({ path: '', message });
    return alarmFromTotals(previous, record);
  };
  const reason =
    previous.tree === record.tree
      ? undefined
      : await findAlarm(repository, previous, record, { signal, inPlace }).catch(unreadable);
  record.alarms = await alarmsAfter(repository, previous, record, { reason, signal });
  const empty = await emptySources(repository, previous, record, reason !== undefined);
  if (empty.length > 0) record.emptySources = empty;
  for (const source of reason === undefined ? empty : []) {
    const message = 'This source is still empty. Mount it or put its files back, or stop naming it as a source.';
    warn({ path: sourcePath(source), message });
  }
  if (reason === undefined) return;
  const pinned = previous.pins.some(({ by }) => by === 'guard');
  if (!pinned && !(await placePin(repository, previous.id, { by: 'guard', reason }, signal))) return;
  const message = `${reason} Snapshot ${id}, from before that, is pinned so that rotation keeps it. Every backup warns until you run \`holdfast acknowledge ${id}\`.`;
  result.guard = { snapshot: previous.id, reason };
  warn({ path: '', message });
}
