import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Catalog, catalogIsCurrent, isCorruption } from '@holdfast/catalog';
import type { CatalogView, RepositoryOptions } from '@holdfast/repository';
import { CATALOG_FILE, cacheFolderOf, displayLocation, knownRepository, placeName } from '@holdfast/repository';
import { type Folders, HoldfastError, machineFolder, platformFolders, toHoldfastError } from '@holdfast/system';

export type OfflineOptions = Pick<RepositoryOptions, 'location' | 'folders'>;

/** A repository as this machine last saw it. Close it, or declare it with `using`. */
export interface OfflineView extends CatalogView, Disposable {
  readonly folders: Folders;
  /** @internal */
  readonly cacheFolder: string;
  close(): void;
}

const RECONNECT = 'Connect the destination and run `holdfast catalog rebuild`.';

function explain(error: unknown): HoldfastError {
  if (!isCorruption(error)) return toHoldfastError(error);
  return new HoldfastError('failed', 'The catalog is corrupt, and cannot be rebuilt offline.', RECONNECT, {
    cause: error,
  });
}

/** Opens this machine's catalog alone, with no destination and no password. Nothing in it is changed. */
export function openOffline(options: OfflineOptions): OfflineView {
  const folders = options.folders ?? platformFolders();
  const location = displayLocation(options.location);
  const id = knownRepository(folders, placeName(options));
  const cacheFolder = id && machineFolder(cacheFolderOf(folders, placeName(options), id));
  if (!cacheFolder || !existsSync(join(cacheFolder, CATALOG_FILE))) {
    const hint = `Check the place given with --repo. ${RECONNECT}`;
    throw new HoldfastError('no-repository', `This machine has no catalog of ${location}.`, hint);
  }
  let catalog: Catalog | undefined;
  const close = (): void => catalog?.[Symbol.dispose]();
  try {
    catalog = Catalog.reader(join(cacheFolder, CATALOG_FILE));
    if (!catalogIsCurrent(catalog)) {
      throw new HoldfastError(
        'failed',
        'The catalog is empty, or was written by another version of Holdfast.',
        RECONNECT,
      );
    }
    return { location, catalog, folders, cacheFolder, damagedSnapshots: [], close, [Symbol.dispose]: close };
  } catch (error) {
    close();
    throw explain(error);
  }
}

/** Opens the catalog alone, runs some work on it, and closes it. Every failure is a `HoldfastError`. */
export async function withOffline<T>(options: OfflineOptions, work: (view: OfflineView) => Promise<T> | T): Promise<T> {
  using view = openOffline(options);
  try {
    return await work(view);
  } catch (error) {
    throw explain(error);
  }
}
