import { type BigIntStats, statSync } from 'node:fs';
import { isRemote } from '@holdfast/storage';
import type { Repository } from '../repository/repository.js';

export const identityOf = (stat: BigIntStats): string => `${stat.dev}:${stat.ino}`;

/**
 * The identities of the folders that a backup must not read and a restore must not clear: the repository, the catalogs
 * and the state. Closing any descriptor on an open SQLite file would drop this process's locks on it.
 */
export function ownFolders({
  location,
  folders,
  cacheFolder,
}: Pick<Repository, 'location' | 'folders' | 'cacheFolder'>): string[] {
  return [...(isRemote(location) ? [] : [location]), folders.cache, folders.state, cacheFolder].flatMap((folder) => {
    try {
      const stat = statSync(folder, { bigint: true });
      return stat.ino === 0n ? [] : [identityOf(stat)];
    } catch {
      return [];
    }
  });
}
