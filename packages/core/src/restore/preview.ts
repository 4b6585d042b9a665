import type { Repository } from '@holdfast/repository';
import { type Snapshot, unreadableSnapshots } from '@holdfast/repository';
import type { RestoreAction, RestoreOptions, RestoreResult } from './options.js';
import { restore } from './restore.js';

const NAMED = 1000;

/** What a restore with `overwrite` would do. */
export interface RestorePreview extends RestoreResult {
  /** The first thousand of the paths that would be overwritten. */
  overwrites: string[];
}

export async function previewRestore(
  repository: Repository,
  snapshot: Snapshot,
  options: RestoreOptions,
): Promise<RestorePreview> {
  const overwrites: string[] = [];
  const onAction = ({ action, path }: RestoreAction): void => {
    if (action === 'overwrite' && overwrites.length < NAMED) overwrites.push(path);
  };
  // Whoever picked it from a list was not shown the snapshots that cannot be read.
  const picked = { ...snapshot, passedOver: unreadableSnapshots(repository) };
  const result = await restore(repository, picked, { ...options, overwrite: true, dryRun: true, onAction });
  return { ...result, overwrites };
}
