import { sleep } from './abort.js';
import type { CallOptions, GetOptions, ListOptions, PutOptions, Storage, StoredObject } from './contract.js';
import { isLease } from './contract.js';
import type { StorageOptions } from './options.js';
import { RateLimit } from './rate-limit.js';

/** Books a slice at a time, so that a small write never waits behind whole packs. */
async function pace(limit: RateLimit, bytes: number, signal: AbortSignal | undefined): Promise<void> {
  for (let left = bytes; left > 0; left -= limit.slice) {
    const wait = limit.book(Math.min(left, limit.slice));
    if (wait > 0) await sleep(wait, signal);
  }
}

/** Holds a storage that moves whole objects, such as a mounted share, to an average rate. */
export class ThrottledStorage implements Storage {
  readonly location: string;
  readonly #inner: Storage;
  readonly #upload: RateLimit;
  readonly #download: RateLimit;

  constructor(inner: Storage, options: StorageOptions) {
    this.location = inner.location;
    this.#inner = inner;
    this.#upload = new RateLimit(options.limitUpload);
    this.#download = new RateLimit(options.limitDownload);
  }

  async put(key: string, data: Uint8Array, options?: PutOptions): Promise<void> {
    if (!isLease(key)) await pace(this.#upload, data.length, options?.signal);
    await this.#inner.put(key, data, options);
  }

  async get(key: string, options?: GetOptions): Promise<Buffer> {
    const data = await this.#inner.get(key, options);
    if (!isLease(key)) await pace(this.#download, data.length, options?.signal);
    return data;
  }

  list(folder: string, options?: ListOptions): AsyncIterable<StoredObject> {
    return this.#inner.list(folder, options);
  }

  delete(key: string, options?: CallOptions): Promise<void> {
    return this.#inner.delete(key, options);
  }

  sweep(folder: string, options?: CallOptions): Promise<number> {
    return this.#inner.sweep(folder, options);
  }

  close(): Promise<void> {
    return this.#inner.close();
  }
}
