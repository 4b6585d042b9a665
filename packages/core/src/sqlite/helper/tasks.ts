// What passes between Holdfast and the process that opens databases for it. Paths are native.

export interface Subject {
  path: string;
  /** SQLite would open it in WAL mode. */
  wal: boolean;
}

export type Task =
  /** Asks whether a database with nothing pending beside it is readable, and has no transaction half written. */
  | ({ kind: 'probe' } & Subject)
  /** Copies it as of one instant into a scratch folder. `eager` tries hard for a gap between a writer's locks. */
  | ({ kind: 'copy'; folder: string; eager: boolean } & Subject)
  /** Makes it whole without its side files, if nobody else is using it. */
  | { kind: 'fold'; path: string };

export type Verdict =
  | { kind: 'done' }
  /** Worth another try. */
  | { kind: 'busy' }
  /** A crash left a transaction that has to be rolled back first. */
  | { kind: 'crashed' }
  | { kind: 'corrupt' | 'failed'; reason: string };

/** A task's verdict under its id, or news of a copy. */
export interface Reply {
  id?: number;
  verdict?: Verdict;
  /** How much of the running copy is done, from 0 to 1. */
  share?: number;
}

export const COPY_NAME = 'copy';
