import type { Versions } from './versions.js';

/** One stored object, as a listing shows it. */
export interface StoredObject {
  /** The whole key, such as `packs/3/3fa…`. */
  key: string;
  size: number;
  /** When it was written, in milliseconds by the destination's own clock. */
  modified: number;
  /** The destination tells no time, so `modified` is that of the listing, and differs in the next. Never on a lease. */
  undated?: true;
}

export interface ByteRange {
  offset: number;
  length: number;
}

export interface CallOptions {
  signal?: AbortSignal;
}

export interface GetOptions extends CallOptions {
  range?: ByteRange;
  /** Memory that the result may be a view of, if it fits. It spares a fresh buffer for each of many large reads. */
  into?: Buffer | undefined;
}

export interface ListOptions extends CallOptions {
  /**
   * Gets past a mount's cached listing where that is possible. The folder may seem empty to others for a moment, so it
   * must be a flat one that no restore needs.
   */
  fresh?: boolean;
  /** Where a listing has no times, asks for each object's. One that is still `undated` has none to be had. */
  dated?: boolean;
  /** For a large folder: holds little of it in memory at a time. An object may then be given more than once. */
  streamed?: boolean;
}

export interface PutOptions extends CallOptions {
  /** The SHA-256 of the data in hex, where the caller already has it. */
  sha256?: string;
}

/**
 * A flat store of write-once objects. Keys are `/`-separated runs of `[A-Za-z0-9._-]`. Calls about `locks/` go first.
 * Every failure is a `StorageError`, or the signal's reason after an abort.
 */
export interface Storage {
  /** Where this is, for people. Holds no secret. */
  readonly location: string;

  /**
   * Stores an object, which may be empty. When this resolves the object is whole and durable, and before that it is
   * not visible under its key. A key is only ever written again with the same bytes. `data` may be a view of shared
   * memory, and is reused by the caller as soon as the promise settles.
   */
  put(key: string, data: Uint8Array, options?: PutOptions): Promise<void>;

  /**
   * Reads an object or a part of it. A range that passes the end gives the bytes that exist, which may be none.
   * The caller owns the result.
   */
  get(key: string, options?: GetOptions): Promise<Buffer>;

  /**
   * Lists every finished object beneath a folder (`packs/`, or `''` for all), at any depth and in any order. It shows
   * each write and delete that has resolved. A folder that does not exist is empty; one that cannot be read is an error.
   */
  list(folder: string, options?: ListOptions): AsyncIterable<StoredObject>;

  /** Set where a listing cannot be streamed: how many large folders may be listed side by side. */
  readonly listingsAtOnce?: number | undefined;

  /** Removes an object durably. Removing one that is not there succeeds. */
  delete(key: string, options?: CallOptions): Promise<void>;

  /**
   * Removes what killed writers left of unfinished objects beneath a folder, and gives the bytes freed.
   * Call it only while nobody else writes there.
   */
  sweep(folder: string, options?: CallOptions): Promise<number>;

  /** Whether a deleted object is known to go on taking space, as an old version in a versioned bucket does. */
  keepsDeleted?(options?: CallOptions): Promise<boolean>;

  /** Present where the destination may keep old versions, and lock them. */
  readonly versions?: Versions | undefined;

  close(): Promise<void>;
}

export const LEASES = 'locks/';

/** A lease lapses if its renewal is late, so requests about one wait for no transfer and no rate limit. */
export const isLease = (key: string): boolean => key.startsWith(LEASES);

export async function listAll(storage: Storage, folder: string, options?: ListOptions): Promise<StoredObject[]> {
  const objects: StoredObject[] = [];
  for await (const object of storage.list(folder, options)) objects.push(object);
  return objects;
}
