import { IndexWriter } from '../objects/index-files.js';
import type { UploadOptions } from '../objects/objects.js';
import { readPackToc } from '../objects/pack-toc.js';
import { enrol, NO_SNAPSHOTS } from '../objects/roll.js';
import type { Repository } from '../opening/repository.js';
import { ParityWriter } from '../parity/writer.js';
import { type FinishedPack, storePack } from './store-pack.js';

/** Stores packs, records each in the catalog once it is durable, and indexes and protects them afterwards. */
export class PackUploader {
  /** The bytes of the packs, index files and parity written. */
  bytesStored = 0;
  readonly #repository: Repository;
  readonly #options: UploadOptions;
  readonly #index: IndexWriter;
  readonly #parity: ParityWriter;
  readonly #running = new Set<Promise<void>>();
  #prepared: Promise<void> | undefined;
  #failure: { error: unknown } | undefined;

  constructor(repository: Repository, options: UploadOptions = {}) {
    this.#repository = repository;
    this.#options = options;
    const count = (bytes: number): void => {
      this.bytesStored += bytes;
    };
    this.#index = new IndexWriter(repository, options, count);
    this.#parity = new ParityWriter(repository, options, count);
  }

  /** Starts an upload. The promise may be ignored, since `drain` reports a failure too. */
  upload(pack: FinishedPack): Promise<void> {
    const upload = this.#store(pack);
    const settled: Promise<void> = upload
      .catch((error: unknown) => {
        this.#failure ??= { error };
      })
      .finally(() => this.#running.delete(settled));
    this.#running.add(settled);
    return upload;
  }

  /** Waits until at most `limit` uploads are running, and throws if any has failed. */
  async drain(limit = 0): Promise<void> {
    while (this.#running.size > limit) await Promise.race(this.#running);
    if (this.#failure) throw this.#failure.error;
  }

  /** Leaves no sound pack without an index file, be it this run's or one that an interrupted run left. */
  async finish(): Promise<void> {
    await this.drain();
    for (const { id, size, sound } of this.#repository.catalog.packs.unindexed()) {
      if (!sound || this.#index.holds(id)) continue;
      const toc = await readPackToc(this.#repository, id, size, this.#options.signal);
      if (toc) await this.#index.add({ id, size, toc });
      else this.#repository.catalog.packs.setSound(id, false);
    }
    await this.#index.flush();
    await this.#parity.finish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#running);
  }

  /** Before a repository's first pack. If this run is killed, prune may clear up after it though it finds no snapshot. */
  async #prepare(): Promise<void> {
    const { catalog, storage } = this.#repository;
    if (catalog.snapshots.listed().length === 0 && !catalog.packs.exceed(0))
      await enrol(storage, NO_SNAPSHOTS, this.#options.signal);
  }

  async #store(pack: FinishedPack): Promise<void> {
    this.#prepared ??= this.#prepare();
    await this.#prepared;
    const { id, toc } = pack;
    const size = pack.bytes.length;
    const store = () => storePack(this.#repository, pack, this.#options, this.#parity.isAtWork);
    const sums = await this.#repository.line.carry(size, store);
    this.bytesStored += size;
    await this.#parity.add(id, pack.bytes, sums);
    await this.#index.add({ id, size, toc });
  }
}
