import type { SnapshotRecord } from './snapshot.js';

/** Names a snapshot within its lineage, in a copy of the repository too. */
export type SnapshotTimes = Pick<SnapshotRecord, 'time' | 'created'>;

declare module './snapshot.js' {
  interface SnapshotRecord {
    /** The time of the snapshot that it followed, which tells a jump of the clock from a gap that rotation left. */
    previousTime?: string;
    /** The newest earlier snapshots that hold what could not be read. Absent if the backup did not look. */
    lastCopies?: SnapshotTimes[];
  }
}
