import pLimit, { type LimitFunction } from 'p-limit';
import { onAbort } from '../abort.js';
import type { CallOptions, GetOptions, ListOptions, PutOptions, Storage, StoredObject } from '../contract.js';
import { isLease } from '../contract.js';
import { StorageError } from '../error.js';
import type { StorageOptions } from '../options.js';
import { RateLimit } from '../rate-limit.js';
import type { Versions } from '../versions.js';
import type { ListCursor, ListPage, RemoteAdapter } from './adapter.js';
import type { Attempt } from './attempt.js';
import { allowDistantHosts } from './network-fault.js';
import { type Lane, Retrier } from './retry.js';
import { Uplink } from './uplink.js';
import { remoteVersions } from './versions.js';

const LARGE = 256 << 10;

/** Makes a storage of any remote adapter, by adding retries, stall detection, rate limits and bounded concurrency. */
export class RemoteStorage implements Storage {
  readonly location: string;
  readonly versions: Versions | undefined;
  readonly listingsAtOnce: number | undefined;
  readonly #adapter: RemoteAdapter;
  readonly #retrier: Retrier;
  readonly #uplink: Uplink;
  readonly #upload: Lane;
  readonly #download: Lane;
  readonly #unlimited: Lane = { limit: new RateLimit() };
  readonly #leases = pLimit(16);
  readonly #gets = pLimit(16);
  readonly #chores = pLimit(16);
  readonly #closing = new AbortController();

  constructor(adapter: RemoteAdapter, options: StorageOptions) {
    this.location = adapter.location;
    this.listingsAtOnce = adapter.listingsAtOnce;
    this.#adapter = adapter;
    this.#retrier = new Retrier(adapter.location, options.env ?? process.env);
    this.#uplink = new Uplink(this.#retrier.stallMilliseconds / 8);
    this.#upload = { limit: new RateLimit(options.limitUpload), uplink: this.#uplink };
    this.#download = { limit: new RateLimit(options.limitDownload) };
    this.versions =
      adapter.versions &&
      remoteVersions(adapter.versions, (call, request) => this.#run('', this.#gets, this.#download, call, request));
    allowDistantHosts();
  }

  put(key: string, data: Uint8Array, options: PutOptions = {}): Promise<void> {
    const isLarge = data.length > LARGE;
    return this.#run(key, isLarge ? this.#uplink.queue : this.#chores, this.#upload, options, async (attempt) => {
      const started = performance.now();
      await this.#adapter.put(key, data, options.sha256, attempt);
      if (isLarge) this.#uplink.record(data.length, performance.now() - started);
    });
  }

  get(key: string, options: GetOptions = {}): Promise<Buffer> {
    return this.#run(key, this.#gets, this.#download, options, (attempt) =>
      this.#adapter.get(key, options.range, attempt),
    );
  }

  async *list(folder: string, options: ListOptions = {}): AsyncIterable<StoredObject> {
    for await (const { objects } of this.#pages(folder, options)) {
      yield* objects;
      // Held while the next page is awaited, they would outlast the cheap collections of garbage.
      objects.length = 0;
    }
  }

  delete(key: string, options: CallOptions = {}): Promise<void> {
    return this.#run(key, this.#chores, this.#unlimited, options, (attempt) => this.#adapter.delete(key, attempt));
  }

  async sweep(folder: string, options: CallOptions = {}): Promise<number> {
    let freed = 0;
    for await (const { unfinished } of this.#pages(folder, options)) {
      await Promise.all(unfinished.map(({ key }) => this.delete(key, options)));
      for (const { size } of unfinished) freed += size;
    }
    return freed;
  }

  keepsDeleted(options: CallOptions = {}): Promise<boolean> {
    const ask = async (attempt: Attempt) => (await this.#adapter.keepsDeleted?.(attempt)) ?? false;
    return this.#run('', this.#chores, this.#unlimited, options, ask);
  }

  async close(): Promise<void> {
    this.#closing.abort(new StorageError('failed', `${this.location} has been closed.`));
    await this.#adapter.close();
  }

  /** Each page is retried on its own, so a long listing gets through a flaky line. */
  async *#pages(folder: string, options: ListOptions): AsyncIterable<ListPage> {
    for (
      let cursors: ListCursor[] = [{ folder, dated: options.dated, streamed: options.streamed }];
      cursors.length > 0;
    ) {
      const pages = await Promise.all(
        cursors.map((cursor) =>
          this.#run(folder, this.#chores, this.#download, options, (attempt) => this.#adapter.list(cursor, attempt)),
        ),
      );
      yield* pages;
      cursors = pages.flatMap(({ next }) => next);
    }
  }

  #run<T>(
    key: string,
    queue: LimitFunction,
    lane: Lane,
    { signal }: CallOptions,
    request: (attempt: Attempt) => Promise<T>,
  ): Promise<T> {
    const run = async (lane: Lane): Promise<T> => {
      const call = new AbortController();
      using _caller = onAbort(signal, (reason) => call.abort(reason));
      using _closing = onAbort(this.#closing.signal, (reason) => call.abort(reason));
      return await this.#retrier.run(lane, call.signal, request);
    };
    return isLease(key) ? this.#uplink.withRightOfWay(() => this.#leases(run, this.#unlimited)) : queue(run, lane);
  }
}
