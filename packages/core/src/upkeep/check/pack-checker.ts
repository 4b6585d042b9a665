import type { PackRow } from '@holdfast/catalog';
import type { Repository, TreeCache } from '@holdfast/repository';
import { confirmedContents, DATA_PACKING, decodeToc, packCapacity, readPackToc } from '@holdfast/repository';
import { entryFile, inParallel, ownsMemory, Pool, release, sharedPages, Thread, threadCount } from '@holdfast/system';
import type { Census } from '../prune/census.js';
import { inspectPack, type PackVerdict } from './inspect-pack.js';
import { readPack } from './read-pack.js';
import type { CheckTasks } from './worker.js';

/** Less than this is done before a thread could start. */
const THREAD_BYTES = 1024 * 1024;

/** Reads packs, and records what it finds in the census and in this machine's catalog. */
export class PackChecker {
  readonly damaged = new Set<string>();
  readonly mendable = new Set<string>();
  packsRead = 0;
  bytesRead = 0;
  readonly #repository: Repository;
  readonly #census: Census;
  readonly #signal: AbortSignal;
  readonly #pool: Pool<CheckTasks>;

  constructor(repository: Repository, census: Census, threads: number | undefined, signal: AbortSignal) {
    this.#repository = repository;
    this.#census = census;
    this.#signal = signal;
    this.#pool = new Pool(threadCount(threads), () => new Thread(entryFile('check-worker'), repository.master));
  }

  /** Reads packs whole, and leaves copies in `cache` if one is given. */
  async read(packs: readonly PackRow[], cache?: TreeCache): Promise<void> {
    if (!cache) this.#pool.start(packs.filter(({ size }) => size >= THREAD_BYTES).length);
    // Fresh memory for each pack would cost about as much as decrypting it.
    const spare: Buffer[] = [];
    await inParallel(packs, this.#pool.size + 1, async (pack) => {
      const into = spare.pop() ?? sharedPages(packCapacity(DATA_PACKING.default.blockSize));
      await this.#inspect(pack, cache, into);
      spare.push(into);
    });
  }

  /** Reads only the table of contents of each pack, and all of one that is in doubt. */
  async glance(packs: readonly PackRow[]): Promise<void> {
    const doubtful: PackRow[] = [];
    await inParallel(packs, 8, async (pack) => {
      const sound = pack.sound && this.#repository.catalog.packs.get(pack.id)?.sound !== 0;
      if (!sound || !(await confirmedContents(this.#repository, this.#census.catalog, pack, this.#signal)))
        doubtful.push(pack);
    });
    await this.read(doubtful);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#pool[Symbol.asyncDispose]();
  }

  /** The blocks of a pack that was overwritten with another are good, but they are not the ones that the index names. */
  async #holdsAnother(id: string, size: number): Promise<boolean> {
    const toc = await readPackToc(this.#repository, id, size, this.#signal);
    return toc !== undefined && !this.#census.catalog.chunks.agreeWith(id, decodeToc(toc).blocks);
  }

  async #inspect({ id, size }: PackRow, cache: TreeCache | undefined, into: Buffer): Promise<void> {
    const { storage, master, catalog, parity } = this.#repository;
    const bytes = await readPack(storage, id, size, { into, signal: this.#signal });
    cache?.keep(id, bytes);
    const task = { id, bytes, blocks: this.#census.usage.blocksOf(id) };
    let verdict: PackVerdict;
    // Trees are wanted first, and would wait in the threads behind the data.
    if (cache || size < THREAD_BYTES) verdict = inspectPack(master, task);
    else verdict = await this.#pool.pick().run('inspect', task, ownsMemory(bytes) ? [bytes.buffer as ArrayBuffer] : []);
    release(bytes);
    const rebuilt = verdict.intact ? undefined : await parity.rebuild(id, this.#signal);
    // What parity gives back is no loss, though the pack is damaged all the same.
    if (rebuilt) {
      cache?.keep(id, rebuilt.bytes);
      verdict.badBlocks = inspectPack(master, { ...task, bytes: rebuilt.bytes }).badBlocks;
    }
    if (rebuilt?.whole) this.mendable.add(id);
    else if (!verdict.intact && (await this.#holdsAnother(id, size)))
      verdict.badBlocks = task.blocks.map(({ num }) => num);
    for (const block of verdict.badBlocks) this.#census.usage.markBad(block);
    if (!verdict.intact) this.damaged.add(id);
    catalog.packs.setSound(id, verdict.intact);
    catalog.checkQueue.sendToBack(id);
    this.packsRead++;
    this.bytesRead += size;
  }
}
