import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { handOver, makePrivateFolder } from '@holdfast/system';
import { sealJson, unsealJson } from '../format/seal.js';
import { type SnapshotRecord, toSnapshotRecord } from '../format/snapshot.js';
import type { Repository } from './repository.js';

/**
 * Records that the catalog has let go of, because their snapshots cannot be read, and from which `repair` writes those
 * again. Each may be the last copy, so they lie beside the catalog, where rebuilding it does not reach.
 */
export class SpareSnapshots {
  readonly #repository: Repository;
  readonly #folder: string;

  constructor(repository: Repository) {
    this.#repository = repository;
    this.#folder = join(repository.cacheFolder, 'snapshots');
  }

  ids(): string[] {
    return existsSync(this.#folder) ? readdirSync(this.#folder).filter((name) => /^[0-9a-f]{64}$/.test(name)) : [];
  }

  /** Saves the catalog's record, if it has one. */
  keep(id: string): void {
    const { catalog, master } = this.#repository;
    const row = catalog.snapshots.get(id);
    if (!row) return;
    makePrivateFolder(this.#folder);
    const bytes = sealJson(master, 'snapshot', JSON.parse(row.record) as SnapshotRecord);
    const path = join(this.#folder, id);
    try {
      writeFileSync(path, bytes, { mode: 0o600 });
    } catch (error) {
      // A failed write names no file, and the path is how it is told from a failure elsewhere.
      throw Object.assign(error as Error, { path });
    }
    handOver(path);
  }

  /** What this machine remembers of a snapshot, here or in the catalog. */
  recall(id: string): SnapshotRecord | undefined {
    const { catalog, master } = this.#repository;
    const row = catalog.snapshots.get(id);
    if (row) return JSON.parse(row.record) as SnapshotRecord;
    try {
      return toSnapshotRecord(unsealJson(master, 'snapshot', readFileSync(join(this.#folder, id))));
    } catch {
      return undefined;
    }
  }

  drop(id: string): void {
    rmSync(join(this.#folder, id), { force: true });
  }
}
