import { statSync } from 'node:fs';
import { toHoldfastError } from '../error.js';
import { openRepository } from '../repository/open.js';
import type { RepositoryOptions } from '../repository/options.js';
import type { CatalogView, Repository } from '../repository/repository.js';

/**
 * Opens and unlocks a repository, but leaves its catalog as it stands. Reading never waits for a writer, so this suits a
 * caller that must stay responsive and has another process bring the catalog up to date. `catchUp` does that, and is
 * called when a read finds that a prune has moved its data.
 */
export async function openReader(options: RepositoryOptions, catchUp?: () => Promise<void>): Promise<Repository> {
  const repository = await openRepository({ ...options, forBackup: true });
  try {
    await repository.unlocked;
    return catchUp ? Object.assign(repository, { refresh: catchUp }) : repository;
  } catch (error) {
    await repository.close();
    throw toHoldfastError(error);
  }
}

/** Changes when the catalog is deleted or rebuilt, after which a reader that was already open sees nothing new. */
export function catalogIdentity(view: CatalogView): bigint | undefined {
  return statSync(view.catalog.path, { bigint: true, throwIfNoEntry: false })?.ino;
}
