import type { Snapshot } from '@holdfast/core';

export interface FileInSnapshot {
  snapshot: Snapshot;
  /** A tree path. */
  path: string;
}
