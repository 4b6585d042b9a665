import type { Snapshot } from '@holdfast/repository';

export interface FileInSnapshot {
  snapshot: Snapshot;
  /** A tree path. */
  path: string;
}
