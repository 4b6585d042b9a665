import type { SnapshotRecord } from '@holdfast/repository';
import { isWildPath } from '@holdfast/system';

type Selection = Pick<SnapshotRecord, 'excludes' | 'wildPaths' | 'excludeCaches' | 'oneFileSystem' | 'sqlite'>;

/** Those of a backup's options that decide which names it stores, where they are not the defaults. */
export function selectionOf({ excludes, excludeCaches, oneFileSystem, sqlite }: Selection): Selection {
  return {
    ...(excludes && excludes.length > 0 && { excludes }),
    ...(excludes?.some(isWildPath) && { wildPaths: true }),
    ...(excludeCaches && { excludeCaches }),
    ...(oneFileSystem && { oneFileSystem }),
    ...(sqlite === false && { sqlite }),
  };
}
