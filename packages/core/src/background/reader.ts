import { Catalog } from '@holdfast/catalog';
import { openStorage } from '@holdfast/storage';
import { systemClock } from '../machine/clock.js';
import { platformFolders } from '../machine/folders.js';
import type { RepositoryOptions } from '../repository/options.js';
import { Repository } from '../repository/repository.js';
import type { Handover } from './keeper.js';

/** A repository whose catalog is only read, and so never waits for a writer. It closes when its last user lets go. */
export class Reader {
  readonly opening: string;
  readonly repository: Repository;
  #users = 1;

  private constructor(opening: string, repository: Repository) {
    this.opening = opening;
    this.repository = repository;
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
    return new Reader(handover.opening, Object.assign(repository, { refresh }));
  }

  retain(): this {
    this.#users++;
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (--this.#users === 0) await this.repository.close();
  }
}
