import { accessSync, constants, existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { Catalog, isUnusablePlace } from '@holdfast/catalog';
import { claimMachineFolder, errnoOf, isWindows, reasonOf } from '@holdfast/system';

export const CATALOG_FILE = 'catalog.db';

/** With less, a catalog would open and then fail at its first work. */
const LEAST_ROOM = 1024 * 1024;
const KEPT_BESIDE = [CATALOG_FILE, `${CATALOG_FILE}-wal`, `${CATALOG_FILE}-shm`, 'trees', 'snapshots', 'scratch'];

export interface PlacedCatalog extends Disposable {
  catalog: Catalog;
  /** For what is kept beside it. */
  folder: string;
  temporary: boolean;
}

/** SQLite would open a file that it may not write to, and complain only later. */
function requireUsable(folder: string): void {
  for (const path of [folder, ...KEPT_BESIDE.map((name) => join(folder, name))])
    if (existsSync(path)) accessSync(path, constants.R_OK | constants.W_OK);
  const { blocks, bfree, bavail, bsize } = statfsSync(folder);
  // Some shares report no size at all.
  if (blocks > 0 && (process.getuid?.() === 0 ? bfree : bavail) * bsize < LEAST_ROOM)
    throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
}

function temporaryFolders(): string[] {
  const spare = isWindows ? [] : ['/var/tmp', '/tmp', '/dev/shm'].filter((folder) => existsSync(folder));
  return [...new Set([resolve(tmpdir()), ...spare])];
}

/**
 * Where one repository's catalog goes: the cache folder, or else the first temporary folder that works, or else memory.
 * A place that has failed is not tried again.
 */
export class CatalogPlaces {
  readonly #notice: (message: string) => void;
  /** What follows the cache folder, once that has failed. */
  #spare: string[] | undefined;
  /** Where the catalog is, unless in memory. */
  #folder: string | undefined;

  constructor(notice: (message: string) => void) {
    this.#notice = notice;
  }

  open(wanted: string, fresh: boolean | undefined): PlacedCatalog {
    while (this.#spare?.length !== 0) {
      try {
        return this.#spare ? this.#openTemporary(this.#spare[0]!) : this.#openKept(wanted, fresh);
      } catch (error) {
        // Such as a missing native module, which no other place would mend.
        if (!errnoOf(error)) throw error;
        this.#leave(error);
      }
    }
    this.#folder = undefined;
    const catalog = Catalog.scratch({ inMemory: true });
    return { catalog, folder: wanted, temporary: true, [Symbol.dispose]: () => catalog[Symbol.dispose]() };
  }

  /** If a failure came from the catalog's place, says so and moves on to the next. */
  leaveAfter(error: unknown): boolean {
    const folder = this.#folder;
    const isOurs = (cause: unknown): boolean =>
      isUnusablePlace(cause) || `${(Object(cause) as NodeJS.ErrnoException).path}${sep}`.startsWith(`${folder}${sep}`);
    const cause = folder && [error, (Object(error) as Error).cause].find(isOurs);
    if (cause) this.#leave(cause);
    return Boolean(cause);
  }

  #leave(error: unknown): void {
    const place = this.#spare?.shift() ?? this.#folder;
    this.#spare ??= temporaryFolders();
    const next = this.#spare.length > 0 ? 'a temporary one is used' : 'a temporary one is held in memory';
    const remedy = errnoOf(error) === 'EACCES' ? ' If sudo left it to root, take the folder back with `chown -R`.' : '';
    this.#notice(`Cannot keep a catalog in ${place} (${reasonOf(error)}), so ${next}.${remedy}`);
  }

  #openKept(wanted: string, fresh: boolean | undefined): PlacedCatalog {
    this.#folder = wanted;
    const folder = claimMachineFolder(wanted);
    this.#folder = folder;
    const path = join(folder, CATALOG_FILE);
    requireUsable(folder);
    if (fresh) Catalog.destroy(path);
    const catalog = Catalog.open(path, (why) =>
      this.#notice(`The catalog ${why}, so it is being rebuilt from the repository.`),
    );
    return { catalog, folder, temporary: false, [Symbol.dispose]: () => catalog[Symbol.dispose]() };
  }

  #openTemporary(parent: string): PlacedCatalog {
    const folder = mkdtempSync(join(parent, 'holdfast-'));
    this.#folder = folder;
    let catalog: Catalog | undefined;
    const close = (): void => {
      catalog?.[Symbol.dispose]();
      rmSync(folder, { recursive: true, force: true });
    };
    try {
      requireUsable(folder);
      catalog = Catalog.open(join(folder, CATALOG_FILE));
      return { catalog, folder, temporary: true, [Symbol.dispose]: close };
    } catch (error) {
      close();
      throw error;
    }
  }
}
