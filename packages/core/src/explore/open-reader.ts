import { toHoldfastError } from '../error.js';
import { openRepository } from '../repository/open.js';
import type { RepositoryOptions } from '../repository/options.js';
import type { Repository } from '../repository/repository.js';

/**
 * Opens and unlocks a repository, but leaves its catalog as it stands. Reading never waits for a writer, so this suits a
 * caller that must stay responsive and has another process bring the catalog up to date.
 */
export async function openReader(options: RepositoryOptions): Promise<Repository> {
  const repository = await openRepository({ ...options, forBackup: true });
  try {
    await repository.unlocked;
    return repository;
  } catch (error) {
    await repository.close();
    throw toHoldfastError(error);
  }
}
