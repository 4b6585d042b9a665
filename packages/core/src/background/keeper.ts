import { statSync } from 'node:fs';
import { isCorruption } from '@holdfast/catalog';
import { readMarker } from '../repository/marker.js';
import { openRepository, withRepository } from '../repository/open.js';
import type { RepositoryOptions } from '../repository/options.js';
import type { DamagedObject } from '../repository/reconcile-packs.js';
import type { Repository } from '../repository/repository.js';

/** What another process needs to read a repository without opening it. */
export interface Handover {
  /** Changes whenever the repository has been opened anew. */
  opening: string;
  id: string;
  master: Uint8Array;
  keyId: string;
  cacheFolder: string;
  catalogFile: string;
  damagedSnapshots: readonly DamagedObject[];
}

const inodeOf = ({ catalog }: Repository): bigint | undefined =>
  statSync(catalog.path, { bigint: true, throwIfNoEntry: false })?.ino;

/** Holds a repository open in the background process of a `LiveRepository`. */
export class Keeper {
  #kept: { repository: Repository; opening: string; inode: bigint | undefined } | undefined;
  #corrupt = false;

  /** Opens the repository, or brings its catalog up to date. */
  async catchUp(place: RepositoryOptions, corrupt: boolean): Promise<Handover> {
    this.#corrupt ||= corrupt;
    if (!(await this.#refresh(place.signal))) {
      await this.close();
      if (this.#corrupt) place.onNotice?.('The catalog is corrupt, so it is being rebuilt from the repository.');
      const repository = await openRepository({ ...place, freshCatalog: this.#corrupt });
      this.#kept = { repository, opening: crypto.randomUUID(), inode: inodeOf(repository) };
      this.#corrupt = false;
    }
    const { repository, opening } = this.#kept!;
    const { id, master, keyId, cacheFolder, catalog, damagedSnapshots } = repository;
    return { opening, id, master, keyId, cacheFolder, catalogFile: catalog.path, damagedSnapshots };
  }

  /** False if it has to be opened anew. An unplugged drive lists as empty, and must not empty the catalog. */
  async #refresh(signal: AbortSignal | undefined): Promise<boolean> {
    if (!this.#kept || this.#corrupt) return false;
    const { repository, inode } = this.#kept;
    const marker = await readMarker(repository.storage, signal);
    if (typeof marker !== 'object' || marker.id !== repository.id || inodeOf(repository) !== inode) return false;
    try {
      await repository.refresh(signal);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      this.#corrupt = true;
    }
    return !this.#corrupt;
  }

  /** Works on the repository that is held open, or else opens it for this work alone. */
  async use<T>(place: RepositoryOptions, work: (repository: Repository) => Promise<T>): Promise<T> {
    if (!this.#kept) return withRepository(place, work);
    try {
      return await work(this.#kept.repository);
    } catch (error) {
      this.#corrupt ||= isCorruption(error);
      throw error;
    }
  }

  async close(): Promise<void> {
    const kept = this.#kept;
    this.#kept = undefined;
    await kept?.repository.close();
  }
}
