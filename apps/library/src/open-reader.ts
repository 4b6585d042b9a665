import type { Repository, RepositoryOptions } from '@holdfast/repository';
import { openRepository } from '@holdfast/repository';
import { toHoldfastError } from '@holdfast/system';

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
