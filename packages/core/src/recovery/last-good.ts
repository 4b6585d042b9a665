import type { Repository, Snapshot, SnapshotFilter } from '@holdfast/repository';
import { lineagesOf, listSnapshots, selectSnapshot, shortId, upToNow } from '@holdfast/repository';
import { futureDatedNote } from '../alarms/remarks.js';
import { alarmsShownBy } from '../alarms/shown-alarms.js';

/** What to bring back of one host's set. */
export interface LastGood {
  host: string;
  snapshot: Snapshot;
  /** The newer snapshots that were taken under an alarm, newest first. */
  alarmed: string[];
  /** False if every snapshot was, so that the newest has to do. */
  good: boolean;
  notes: string[];
  /** The job that made it, or the nearest snapshot that a job made. */
  job: Snapshot['job'];
}

async function lastGoodOf(
  repository: Repository,
  { host, snapshots }: { host: string; snapshots: Snapshot[] },
  signal: AbortSignal | undefined,
): Promise<LastGood> {
  const real = upToNow(repository, snapshots);
  const notes = futureDatedNote(snapshots.slice(real.length).map(({ id }) => id)).map(({ message }) => message);
  const jobAt = (at: number): Snapshot['job'] =>
    (snapshots.slice(0, at + 1).findLast(({ job }) => job) ?? snapshots.find(({ job }) => job))?.job;
  const alarmed: string[] = [];
  let reason = '';
  for (const [at, snapshot] of [...real.entries()].reverse()) {
    const [alarm] = await alarmsShownBy(repository, snapshot, signal);
    if (!alarm) {
      const [newest] = alarmed;
      const count = alarmed.length === 1 ? 'One newer snapshot was' : `${alarmed.length} newer snapshots were`;
      if (newest) {
        notes.push(
          `${count} taken under an open alarm, and passed over. ${reason} For work done since ${snapshot.time}, run \`holdfast restore ${shortId(newest)} --to FOLDER\`.`,
        );
      }
      return { host, snapshot, alarmed, good: true, notes, job: jobAt(at) };
    }
    alarmed.push(snapshot.id);
    reason = alarm.reason;
  }
  return { host, snapshot: real.at(-1)!, alarmed: [], good: false, notes, job: jobAt(real.length - 1) };
}

/** The last good snapshot of every set and host, the newest of them first. */
export async function lastGoodSnapshots(
  repository: Repository,
  { name, host, signal }: Pick<SnapshotFilter, 'name' | 'host'> & { signal?: AbortSignal | undefined },
): Promise<LastGood[]> {
  // If there is none, this says why.
  selectSnapshot(repository, 'latest', { name, host });
  const all = listSnapshots(repository, { name, host });
  const chosen: LastGood[] = [];
  for (const lineage of lineagesOf(all)) chosen.push(await lastGoodOf(repository, lineage, signal));
  return chosen.sort((a, b) => all.indexOf(b.snapshot) - all.indexOf(a.snapshot));
}
