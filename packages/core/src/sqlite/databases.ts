import type { StoredFile } from '../backup/scan/jobs.js';
import { NO_STAMP } from '../backup/scan/stamp.js';
import type { FileStore } from '../backup/store-file.js';

/** Stores SQLite databases for one backup. */
export class Databases {
  readonly #files: FileStore;

  constructor(files: FileStore) {
    this.#files = files;
  }

  /** `group` is a database's tree path, then its side files'. Gives what goes into the snapshot, by path. */
  async store(group: readonly string[]): Promise<Map<string, StoredFile>> {
    const stored = new Map<string, StoredFile>();
    for (const path of group) {
      const outcome = await this.#files.store({ kind: 'file', path, size: 0, raw: true });
      if (outcome.kind === 'stored') stored.set(path, group.length > 1 ? { ...outcome, stamp: NO_STAMP } : outcome);
    }
    return stored;
  }

  async [Symbol.asyncDispose](): Promise<void> {}
}
