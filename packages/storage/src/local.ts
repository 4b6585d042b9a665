import { type Stats, statSync } from 'node:fs';
import { type FileHandle, open, opendir, readdir, rename, stat, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { reasonOf } from '@holdfast/system';
import { dropCachedListing } from './cached-listing.js';
import type { CallOptions, GetOptions, ListOptions, PutOptions, Storage, StoredObject } from './contract.js';
import { codeOf, makeFolder, syncFolder, writeDurably } from './durable.js';
import { StorageError, type StorageFault } from './error.js';
import { isSystemFolder, isUnfinished, unfinishedName } from './file-names.js';

const DENIED: [StorageFault, string] = [
  'denied',
  'Check the permissions of that folder, and that it is not read-only.',
];
const FULL: [StorageFault, string] = ['full', 'Free some space there, or run `holdfast rotate` or `holdfast prune`.'];
const FAULTS: Record<string, [StorageFault, string]> = {
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: DENIED,
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: FULL,
};

const isAbsent = (error: unknown): boolean => codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';

function failure(action: string, path: string, cause: unknown): StorageError {
  const [fault, hint] = FAULTS[codeOf(cause)] ?? [
    'failed',
    'Check that the destination is a connected, healthy folder.',
  ];
  return new StorageError(fault, `Cannot ${action} ${path}: ${reasonOf(cause)}.`, { hint, cause });
}

const BATCH = 250;
/** A `stat` that takes longer is waiting for a disk or a server. */
const SLOW_MILLISECONDS = 0.2;
/** After so many, the cheaper way is tried again. */
const SLOW_BATCHES = 16;

async function* namesIn(path: string, streamed: boolean | undefined): AsyncIterable<string[]> {
  if (!streamed) {
    const names = await readdir(path);
    for (let at = 0; at < names.length; at += BATCH) yield names.slice(at, at + BATCH);
    return;
  }
  const names: string[] = [];
  for await (const { name } of await opendir(path, { bufferSize: BATCH }))
    if (names.push(name) === BATCH) yield names.splice(0);
  yield names;
}

/** One name that has gone, or is a link to nothing, must not pass for the absence of its whole folder. */
function skipAbsent(error: unknown): undefined {
  if (!isAbsent(error)) throw error;
}

function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    return skipAbsent(error);
  }
}

/** A folder on a disk or a mounted share. */
export class LocalStorage implements Storage {
  readonly location: string;

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  async put(key: string, data: Uint8Array, options: PutOptions = {}): Promise<void> {
    options.signal?.throwIfAborted();
    const path = join(this.location, key);
    const partial = unfinishedName(path);
    try {
      await makeFolder(dirname(path), this.location);
      await writeDurably(partial, data, this.location);
      await rename(partial, path).catch(async (error: unknown) => {
        // Some shares refuse to rename over a file. It is good enough only if it holds these very bytes.
        const present = await this.get(key).catch(() => undefined);
        if (!present?.equals(data)) throw error;
        await unlink(partial);
      });
      await syncFolder(dirname(path));
    } catch (error) {
      await unlink(partial).catch(() => {});
      throw failure('write', path, error);
    }
  }

  async get(key: string, { range, into, signal }: GetOptions = {}): Promise<Buffer> {
    signal?.throwIfAborted();
    const path = join(this.location, key);
    let handle: FileHandle | undefined;
    try {
      handle = await open(path, 'r');
      const offset = range?.offset ?? 0;
      const available = Math.max(0, (await handle.stat()).size - offset);
      const length = Math.min(available, range?.length ?? available);
      const data = into && length <= into.length ? into.subarray(0, length) : Buffer.allocUnsafeSlow(length);
      let done = 0;
      while (done < data.length) {
        const { bytesRead } = await handle.read(data, done, data.length - done, offset + done);
        if (bytesRead === 0) break;
        done += bytesRead;
      }
      return data.subarray(0, done);
    } catch (error) {
      if (isAbsent(error)) throw new StorageError('not-found', `${path} is not there.`, { cause: error });
      throw failure('read', path, error);
    } finally {
      await handle?.close();
    }
  }

  async *list(folder: string, options: ListOptions = {}): AsyncIterable<StoredObject> {
    if (options.fresh) {
      await dropCachedListing(this.location, folder).catch((error: unknown) => {
        throw failure('refresh the listing of', join(this.location, folder), error);
      });
    }
    for await (const objects of this.#walk(folder, options)) {
      yield* objects.filter((object) => !isUnfinished(object.key));
    }
  }

  async delete(key: string, options: CallOptions = {}): Promise<void> {
    options.signal?.throwIfAborted();
    const path = join(this.location, key);
    try {
      await unlink(path);
      await syncFolder(dirname(path));
    } catch (error) {
      if (!isAbsent(error)) throw failure('delete', path, error);
    }
  }

  async sweep(folder: string, options: CallOptions = {}): Promise<number> {
    let freed = 0;
    for await (const objects of this.#walk(folder, options)) {
      for (const object of objects.filter(({ key }) => isUnfinished(key))) {
        await this.delete(object.key, options);
        freed += object.size;
      }
    }
    return freed;
  }

  async close(): Promise<void> {}

  async *#walk(folder: string, options: ListOptions): AsyncIterable<StoredObject[]> {
    options.signal?.throwIfAborted();
    const path = join(this.location, folder);
    const folders: string[] = [];
    let waitingBatches = 0;
    try {
      for await (const names of namesIn(path, options.streamed)) {
        const started = performance.now();
        // The synchronous call is several times cheaper, but only the other kind can wait for many answers at once.
        const stats =
          waitingBatches > 0
            ? await Promise.all(names.map((name) => stat(`${path}/${name}`).catch(skipAbsent)))
            : names.map((name) => statIfThere(`${path}/${name}`));
        if (waitingBatches > 0) waitingBatches--;
        else if (performance.now() - started > BATCH * SLOW_MILLISECONDS) waitingBatches = SLOW_BATCHES;
        const objects: StoredObject[] = [];
        for (const [at, found] of stats.entries()) {
          const key = folder + names[at];
          if (found?.isDirectory()) folders.push(`${key}/`);
          else if (found) objects.push({ key, size: found.size, modified: Math.floor(found.mtimeMs) });
        }
        yield objects;
        if (names.length === BATCH) await setImmediate();
        if (options.signal?.aborted) break;
      }
    } catch (error) {
      if (isAbsent(error)) return;
      throw failure('list', path, error);
    }
    options.signal?.throwIfAborted();
    for (const child of folders) if (!isSystemFolder(child)) yield* this.#walk(child, options);
  }
}
