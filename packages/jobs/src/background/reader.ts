import { Catalog } from '@holdfast/catalog';
import type { RepositoryOptions } from '@holdfast/repository';
import { catalogIdentity, Repository } from '@holdfast/repository';
import { openStorage } from '@holdfast/storage';
import { platformFolders, systemClock } from '@holdfast/system';
import type { Handover } from './keeper.js';

/** A share in a repository that is open for reading. It stays open until this is disposed of. */
export interface HeldRepository extends AsyncDisposable {
  readonly repository: Repository;
  /** The one that opened it, so that a password command need not run again for other work on it. */
  readonly password: string;
  /** Whether its catalog has been deleted or rebuilt, after which only a new hold sees anything new. */
  readonly stale: boolean;
}

/** A repository whose catalog is only read, and so never waits for a writer. It closes when its last user lets go. */
export class Reader implements HeldRepository {
  readonly opening: string;
  readonly repository: Repository;
  readonly password: string;
  readonly #identity: bigint | undefined;
  #users = 1;

  private constructor({ opening, password }: Handover, repository: Repository) {
    this.opening = opening;
    this.repository = repository;
    this.password = password;
    this.#identity = catalogIdentity(repository);
  }

  /** `refresh` stands in for the repository's own, which would write. */
  static async open(place: RepositoryOptions, handover: Handover, refresh: () => Promise<void>): Promise<Reader> {
    const { id, keyId, cacheFolder } = handover;
    const storage = await openStorage(place.location, place.storageOptions);
    let catalog: Catalog;
    try {
      catalog = Catalog.reader(handover.catalogFile);
    } catch (error) {
      await storage.close();
      throw error;
    }
    const repository = new Repository({
      ...{ id, storage, catalog, cacheFolder, created: false },
      folders: place.folders ?? platformFolders(),
      clock: place.clock ?? systemClock,
      unlocking: Promise.resolve({ master: Buffer.from(handover.master), keyId }),
      notice: (message) => place.onNotice?.(message),
      resources: {
        close() {
          catalog[Symbol.dispose]();
          return storage.close();
        },
      },
    });
    await repository.unlocked;
    return new Reader(handover, Object.assign(repository, { refresh }));
  }

  get stale(): boolean {
    return catalogIdentity(this.repository) !== this.#identity;
  }

  retain(): this {
    this.#users++;
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (--this.#users === 0) await this.repository.close();
  }
}
