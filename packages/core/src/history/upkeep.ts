import { randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, lstatSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { catalogSize, optimizeCatalog as compact, copyCatalog } from '@holdfast/catalog';
import type { CatalogView, Repository, RepositoryOptions } from '@holdfast/repository';
import { askedOnce, SpareSnapshots, withRepository } from '@holdfast/repository';
import type { OperationOptions } from '@holdfast/system';
import { errnoOf, HoldfastError, reasonOf } from '@holdfast/system';
import { type HistoryUpdate, updateHistory } from './update.js';

export interface RebuiltCatalog extends HistoryUpdate {
  path: string;
  bytes: number;
}

/** Discards this machine's catalog and builds it again from the repository. The next backup reads every file again. */
export async function rebuildCatalog(
  options: RepositoryOptions,
  operation: OperationOptions = {},
): Promise<RebuiltCatalog> {
  // The password is proved first, so that a slip in it does not cost a good catalog.
  const opening: RepositoryOptions = { ...options, password: askedOnce(options.password), create: 'never' };
  await withRepository({ ...opening, forBackup: true }, async (repository) => {
    await repository.unlocked;
    // The old catalog may hold the last good copy of a snapshot. Each spare goes once its snapshot has been read.
    const spares = new SpareSnapshots(repository);
    for (const { id } of repository.catalog.snapshots.listed()) spares.keep(id);
  });
  return withRepository({ ...opening, freshCatalog: true }, async (repository) => {
    const { added, damaged } = await updateHistory(repository, operation);
    for (const { key, message } of repository.damagedSnapshots) {
      operation.onWarning?.({ path: '', message });
      damaged.push(key.slice(key.lastIndexOf('/') + 1));
    }
    return { path: repository.catalog.path, bytes: catalogSize(repository.catalog), added, damaged };
  });
}

/** Writes a consistent copy of the catalog, readable by its owner alone, to a file that does not exist yet. */
export async function backUpCatalog(
  view: CatalogView,
  file: string,
  { signal, onProgress }: OperationOptions = {},
): Promise<{ path: string; bytes: number }> {
  if (file === '') throw new HoldfastError('usage', 'The file has an empty name.', 'Name the file to write.');
  const path = resolve(file);
  const draft = resolve(dirname(path), `.holdfast-${randomUUID()}`);
  const refuseToReplace = (): void => {
    if (lstatSync(path, { throwIfNoEntry: false }))
      throw new HoldfastError('usage', `${path} already exists.`, 'Remove it, or choose another name.');
  };
  refuseToReplace();
  try {
    closeSync(openSync(draft, 'wx', 0o600));
  } catch (cause) {
    throw new HoldfastError('failed', `Cannot write ${path}: ${reasonOf(cause)}.`, 'Choose another place.', { cause });
  }
  try {
    await copyCatalog(view.catalog, draft, (bytes, totalBytes) => {
      signal?.throwIfAborted();
      onProgress?.({ phase: 'copying', bytes, totalBytes });
    });
    const written = openSync(draft, 'r+');
    try {
      fsyncSync(written);
    } finally {
      closeSync(written);
    }
    refuseToReplace();
    renameSync(draft, path);
    return { path, bytes: statSync(path).size };
  } catch (error) {
    // It is the copy's disk that is full. With its cause, the error would be taken for the catalog's own.
    if (errnoOf(error) !== 'SQLITE_FULL') throw error;
    throw new HoldfastError('failed', `Cannot write ${path}: ${reasonOf(error)}.`, 'Choose another place.');
  } finally {
    for (const suffix of ['', '-journal', '-wal', '-shm']) rmSync(draft + suffix, { force: true });
  }
}

/** Checks the catalog, gathers statistics for its queries, and compacts it. */
export function optimizeCatalog(repository: Repository): { path: string; bytesBefore: number; bytes: number } {
  const { catalog } = repository;
  const bytesBefore = catalogSize(catalog);
  compact(catalog);
  return { path: catalog.path, bytesBefore, bytes: catalogSize(catalog) };
}
