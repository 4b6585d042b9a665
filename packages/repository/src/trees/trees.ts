import type { Catalog } from '@holdfast/catalog';
import { damaged, inParallel, isDamage } from '@holdfast/system';
import type { Entry } from '../format/entry.js';
import { objectId, packKey } from '../format/layout.js';
import { eachRef, idAt, lengthAt, matchesAt, REF_BYTES, totalLength } from '../format/refs.js';
import { unseal } from '../format/seal.js';
import { differingEntries, TreeDecoder } from '../format/tree.js';
import { unlessGone, type Vault } from '../objects/objects.js';
import { TreeCache } from './tree-cache.js';

const MEMORY_BYTES = 16 * 1024 * 1024;
/** Larger trees are compared a chunk at a time. */
const MAX_COMPARED_BYTES = 1024 * 1024;
/** A backup compares the same trees up to three times. So many differing entries are kept for that. */
const KEPT_DIFFERENCES = 8192;

type Differences = readonly [before: readonly Entry[], after: readonly Entry[]];

/** Thrown by the synchronous calls when a pack has to be downloaded first. */
class NotCached extends Error {
  readonly pack: string;

  constructor(pack: string) {
    super(`Tree pack ${pack} is not cached.`);
    this.pack = pack;
  }
}

/** Reads trees through the local cache. Every chunk is checked against its hash. */
export class Trees {
  readonly cache: TreeCache;
  readonly #vault: Vault;
  readonly #catalog: Catalog;
  /** Plain blocks, the most recently used last. */
  readonly #blocks = new Map<number, Buffer>();
  #bytes = 0;
  /** Packs that came from the destination just now. Damage in one of these is not the cache's fault. */
  readonly #fetched = new Map<string, { at: number; found: boolean }>();
  readonly #fetching = new Map<string, Promise<void>>();
  readonly #differences = new Map<string, Differences>();
  #differencesKept = 0;

  constructor(vault: Vault, catalog: Catalog, folder: string) {
    this.#vault = vault;
    this.#catalog = catalog;
    this.cache = new TreeCache(folder);
  }

  /** A tree's entries in order, a chunk's worth at a time, downloading as needed. */
  async *batches(tree: Buffer, signal?: AbortSignal): AsyncGenerator<Entry[]> {
    const decoder = new TreeDecoder();
    for (const ref of eachRef(tree)) yield decoder.push(await this.withCached(() => this.#chunk(ref), signal, false));
    decoder.end();
  }

  /** The same without waiting, for work inside `withCached`. */
  *batchesSync(tree: Buffer): Generator<Entry[]> {
    const decoder = new TreeDecoder();
    for (const ref of eachRef(tree)) yield decoder.push(this.#chunk(ref));
    decoder.end();
  }

  /**
   * The entries in which two trees differ, which is far cheaper than reading both. Nothing if either is large, or is not
   * whole in the cache: the caller must then read what it needs.
   */
  differing(before: Buffer, after: Buffer): Differences | undefined {
    if (Math.max(totalLength(before), totalLength(after)) > MAX_COMPARED_BYTES) return undefined;
    const whole = (tree: Buffer): Buffer =>
      tree.length === REF_BYTES ? this.#chunk(tree) : Buffer.concat([...eachRef(tree)].map((ref) => this.#chunk(ref)));
    const key = `${before.toString('base64')} ${after.toString('base64')}`;
    if (this.#differences.has(key)) return this.#differences.get(key);
    try {
      const found = differingEntries(whole(before), whole(after));
      this.#differencesKept += 1 + found[0].length + found[1].length;
      if (this.#differencesKept <= KEPT_DIFFERENCES) this.#differences.set(key, found);
      return found;
    } catch (error) {
      if (error instanceof NotCached || isDamage(error)) return undefined;
      throw error;
    }
  }

  /**
   * Runs synchronous work that reads trees. When it meets a pack that is not cached, every tree pack is downloaded and it
   * runs again from the start, so it must be a transaction or have no effects. After `fetchAll` that happens only if the
   * cache has rotted.
   */
  async withCached<T>(work: () => T, signal?: AbortSignal, fetchAll = true): Promise<T> {
    for (;;) {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof NotCached)) throw error;
        await this.#fetch(error.pack, signal);
        if (fetchAll) await this.fetchAll(signal);
      }
    }
  }

  async fetchAll(signal?: AbortSignal): Promise<void> {
    const wanted = this.#catalog.packs.ofTrees().filter((id) => !this.cache.has(id));
    await inParallel(wanted, 4, (id) => this.#fetch(id, signal));
  }

  #fetch(pack: string, signal: AbortSignal | undefined): Promise<void> {
    let fetching = this.#fetching.get(pack);
    if (!fetching) {
      fetching = this.#download(pack, signal)
        .then((bytes) => {
          if (bytes) this.cache.keep(pack, bytes);
          this.#fetched.set(pack, { at: performance.now(), found: bytes !== undefined });
        })
        .finally(() => this.#fetching.delete(pack));
      this.#fetching.set(pack, fetching);
    }
    return fetching;
  }

  async #download(pack: string, signal: AbortSignal | undefined): Promise<Buffer | undefined> {
    const { storage, parity } = this.#vault;
    const reading = unlessGone(storage.get(packKey(pack), { signal }));
    const bytes = await reading.catch((error: unknown) => (parity?.mayMend(error) ? undefined : Promise.reject(error)));
    const rebuilt = bytes && objectId(bytes) === pack ? undefined : await parity?.rebuild(pack, signal);
    if (rebuilt?.whole) parity!.tell(packKey(pack));
    // A read that failed is no proof of damage, so only a whole pack makes up for it.
    else await reading;
    return rebuilt?.bytes ?? bytes;
  }

  #chunk(ref: Buffer): Buffer {
    for (const { block, offset } of this.#catalog.chunks.locate(idAt(ref))) {
      const chunk = this.#block(block)?.subarray(offset, offset + lengthAt(ref));
      if (chunk && matchesAt(chunk, ref)) return chunk;
    }
    throw damaged("A folder's listing is missing from the repository, or damaged.");
  }

  #block(num: number): Buffer | undefined {
    const plain = this.#blocks.get(num) ?? this.#load(num);
    if (!plain) return undefined;
    if (!this.#blocks.delete(num)) this.#bytes += plain.length;
    this.#blocks.set(num, plain);
    for (const [oldest, { length }] of this.#bytes > MEMORY_BYTES ? this.#blocks : []) {
      if (this.#bytes <= MEMORY_BYTES) break;
      this.#blocks.delete(oldest);
      this.#bytes -= length;
    }
    return plain;
  }

  #load(num: number): Buffer | undefined {
    const place = this.#catalog.chunks.block(num);
    if (!place) return undefined;
    const sealed = this.cache.read(place.pack, place.offset, place.length);
    try {
      if (sealed) return unseal(this.#vault.master, 'block', sealed);
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    const fetched = this.#fetched.get(place.pack);
    if (fetched && performance.now() - fetched.at < 3_600_000 && (sealed || !fetched.found)) return undefined;
    throw new NotCached(place.pack);
  }
}
