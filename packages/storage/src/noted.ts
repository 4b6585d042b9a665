import type { CallOptions, GetOptions, ListOptions, PutOptions, Storage, StoredObject } from './contract.js';
import { LEASES, listAll } from './contract.js';
import { isStorageFault } from './error.js';
import { isNote, NoteJudge, type Sifted } from './upload-notes.js';

const BATCH = 250;

/** For a folder that rclone may write to as well: hides and sweeps the uploads that were cut off there. */
export class NotedStorage implements Storage {
  readonly location: string;
  readonly #inner: Storage;
  readonly #judge = new NoteJudge();

  constructor(inner: Storage) {
    this.location = inner.location;
    this.#inner = inner;
  }

  put(key: string, data: Uint8Array, options?: PutOptions): Promise<void> {
    return this.#inner.put(key, data, options);
  }

  get(key: string, options?: GetOptions): Promise<Buffer> {
    return this.#inner.get(key, options);
  }

  async *list(folder: string, options?: ListOptions): AsyncIterable<StoredObject> {
    // Whoever lists everything may be looking at a stranger's large folder, and stop at the first name.
    if (folder === LEASES || folder === '') return yield* this.#inner.list(folder, options);
    const noting = this.#notes(options);
    noting.catch(() => {});
    const finished = async (listed: StoredObject[]): Promise<StoredObject[]> => {
      const notes = await noting;
      return notes.length > 0 ? (await this.#sift(folder, listed, notes, options)).objects : listed;
    };
    const listed: StoredObject[] = [];
    for await (const object of this.#inner.list(folder, options))
      if (listed.push(object) === BATCH && options?.streamed) yield* await finished(listed.splice(0));
    yield* await finished(listed);
  }

  delete(key: string, options?: CallOptions): Promise<void> {
    return this.#inner.delete(key, options);
  }

  async sweep(folder: string, options?: CallOptions): Promise<number> {
    let freed = await this.#inner.sweep(folder, options);
    const notes = await this.#notes(options);
    if (notes.length === 0) return freed;
    const { unfinished } = await this.#sift(folder, await listAll(this.#inner, folder, options), notes, options);
    for (const { key, size } of unfinished) {
      await this.#inner.delete(key, options);
      freed += size;
    }
    return freed;
  }

  close(): Promise<void> {
    return this.#inner.close();
  }

  /** A restore needs nothing from that folder, and may not be let into it. */
  async #notes({ signal }: CallOptions = {}): Promise<string[]> {
    const listed = await listAll(this.#inner, LEASES, { signal }).catch((error: unknown) =>
      isStorageFault(error, 'denied') || isStorageFault(error, 'failed') ? [] : Promise.reject(error),
    );
    return listed.map(({ key }) => key).filter(isNote);
  }

  #sift(folder: string, listed: StoredObject[], notes: string[], { signal }: CallOptions = {}): Promise<Sifted> {
    return this.#judge.sift(folder, listed, notes, (key, range) => this.#inner.get(key, { range, signal }));
  }
}
