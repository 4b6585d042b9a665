import type {
  CallOptions,
  GetOptions,
  PutOptions,
  Storage,
  StoredObject,
  StoredVersion,
  Versions,
} from '@holdfast/storage';
import { isLease, StorageError } from '@holdfast/storage';

const refuse = (): Promise<never> => Promise.reject(new StorageError('denied', 'Old versions can only be read.'));

/** Shows chosen versions as if they were current, so that all can be worked out first. Only leases reach the bucket. */
export class PastStorage implements Storage {
  readonly location: string;
  readonly #present: Storage;
  readonly #versions: Versions;
  readonly #shown: ReadonlyMap<string, StoredVersion>;

  constructor(present: Storage, versions: Versions, shown: ReadonlyMap<string, StoredVersion>) {
    this.location = present.location;
    this.#present = present;
    this.#versions = versions;
    this.#shown = shown;
  }

  async get(key: string, options: GetOptions = {}): Promise<Buffer> {
    if (isLease(key)) return this.#present.get(key, options);
    const version = this.#shown.get(key);
    if (!version) throw new StorageError('not-found', `No good version of ${key} is left.`);
    return this.#versions.get(version, options);
  }

  async *list(folder: string, options?: CallOptions): AsyncIterable<StoredObject> {
    if (isLease(folder)) return yield* this.#present.list(folder, options);
    for (const { key, size, modified } of this.#shown.values())
      if (key.startsWith(folder)) yield { key, size, modified };
  }

  put(key: string, data: Uint8Array, options?: PutOptions): Promise<void> {
    return isLease(key) ? this.#present.put(key, data, options) : refuse();
  }

  delete(key: string, options?: CallOptions): Promise<void> {
    return isLease(key) ? this.#present.delete(key, options) : refuse();
  }

  sweep(): Promise<number> {
    return refuse();
  }

  /** The present one is closed by whoever opened it. */
  async close(): Promise<void> {}
}
