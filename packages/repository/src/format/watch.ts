/** What the guard carries from one snapshot of a set and host to the next. Times are those of snapshots. */
export interface WatchRecord {
  /** The next look back goes to the oldest snapshot at or after this time. */
  from: string;
  /** How much has changed since the last look back. The next is due at 1. */
  unseen?: number;
  /** A baseline that rotation must keep, because files have been lost since, though too few for an alarm. */
  held?: {
    good: { id: string; time: string; created: number };
    /** The share of a source that is lost. */
    harm: number;
    /** When that last grew. */
    grew: string;
    /** How many backups there have been since. */
    calm: number;
  };
  /** When the incident that an open alarm is about last did harm. */
  incident?: string;
  /** By source, or `''` for the set: one bit for each recent change, the last lowest, set if it rewrote most files. */
  churn?: Record<string, number>;
}
