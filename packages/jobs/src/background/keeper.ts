import { isCorruption, isUnusablePlace } from '@holdfast/catalog';
import type { DamagedObject, Repository, RepositoryOptions } from '@holdfast/repository';
import { askedOnce, catalogIdentity, openRepository, readMarker, withRepository } from '@holdfast/repository';
import { toHoldfastError } from '@holdfast/system';

/** What another process needs to read a repository without opening it. */
export interface Handover {
  /** Changes whenever the repository has been opened anew. */
  opening: string;
  id: string;
  master: Uint8Array;
  keyId: string;
  password: string;
  cacheFolder: string;
  catalogFile: string;
  damagedSnapshots: readonly DamagedObject[];
}

/** Holds a repository open in the background process of a `LiveRepository`. */
export class Keeper {
  #kept: { repository: Repository; opening: string; password: string; inode: bigint | undefined } | undefined;
  #corrupt = false;
  /** The last that opened it. */
  #password: string | undefined;

  /** Opens the repository, or brings its catalog up to date. */
  async catchUp(place: RepositoryOptions, corrupt: boolean): Promise<Handover> {
    this.#corrupt ||= corrupt;
    if (!(await this.#refresh(place.signal))) {
      await this.close();
      if (this.#corrupt) place.onNotice?.('The catalog is corrupt, so it is being rebuilt from the repository.');
      const { repository, password } = await this.#open(place);
      this.#kept = { repository, opening: crypto.randomUUID(), password, inode: catalogIdentity(repository) };
      this.#corrupt = false;
    }
    const { repository, opening, password } = this.#kept!;
    const { id, master, keyId, cacheFolder, catalog, damagedSnapshots } = repository;
    return { opening, id, master, keyId, password, cacheFolder, catalogFile: catalog.path, damagedSnapshots };
  }

  /** A password command may ask its user, so it runs again only if its last answer no longer fits. */
  async #open(place: RepositoryOptions): Promise<{ repository: Repository; password: string }> {
    const source = this.#password ?? askedOnce(place.password);
    try {
      const repository = await openRepository({ ...place, password: source, freshCatalog: this.#corrupt });
      this.#password = typeof source === 'string' ? source : await source({ creating: false });
      return { repository, password: this.#password };
    } catch (error) {
      if (this.#password === undefined || toHoldfastError(error).code !== 'wrong-password') throw error;
      this.#password = undefined;
      return this.#open(place);
    }
  }

  /** False if it has to be opened anew. An unplugged drive lists as empty, and must not empty the catalog. */
  async #refresh(signal: AbortSignal | undefined): Promise<boolean> {
    if (!this.#kept || this.#corrupt) return false;
    const { repository, inode } = this.#kept;
    const marker = await readMarker(repository.storage, signal);
    if (typeof marker !== 'object' || marker.id !== repository.id || catalogIdentity(repository) !== inode)
      return false;
    try {
      await repository.refresh(signal);
    } catch (error) {
      if (isUnusablePlace(error)) return false;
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
