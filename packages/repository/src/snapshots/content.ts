import type { ByteRange } from '@holdfast/storage';
import { damaged, HoldfastError, isDamage, release } from '@holdfast/system';
import { packKey } from '../format/layout.js';
import { eachRef, idAt, isHoleAt, lengthAt, matchesAt } from '../format/refs.js';
import { unseal } from '../format/seal.js';
import { unlessGone } from '../objects/objects.js';
import type { Repository } from '../opening/repository.js';
import { requireEntry } from './browse.js';
import type { Snapshot } from './select.js';

const CACHE_BYTES = 24 * 1024 * 1024;
const READ_AHEAD = 4;
const ZERO_PIECE = 1024 * 1024;

/** Reads chunks on the calling thread. Share one between files: neighbours usually lie in the same block. */
export class ContentReader {
  readonly #repository: Repository;
  readonly #signal: AbortSignal | undefined;
  readonly #blocks = new Map<number, { bytes: number; plain: Promise<Buffer | undefined> }>();
  #bytes = 0;
  #sawGonePack = false;

  constructor(repository: Repository, signal?: AbortSignal) {
    this.#repository = repository;
    this.#signal = signal;
  }

  /** One chunk, checked against its hash. Each copy is tried in turn. */
  async chunk(ref: Buffer, refreshed = false): Promise<Buffer> {
    for (const { block, offset } of this.#repository.catalog.chunks.locate(idAt(ref))) {
      const chunk = (await this.#block(block))?.subarray(offset, offset + lengthAt(ref));
      if (chunk && matchesAt(chunk, ref)) return chunk;
    }
    if (refreshed || !this.#sawGonePack) throw damaged('Part of a file is missing from the repository, or damaged.');
    // A prune may have moved it since the catalog was last brought up to date.
    await this.#repository.refresh(this.#signal);
    this.#sawGonePack = false;
    return this.chunk(ref, true);
  }

  /** The bytes that some references stand for, or a part of them. */
  async *read(refs: Buffer, range?: ByteRange): AsyncGenerator<Buffer> {
    const first = range?.offset ?? 0;
    const last = range ? first + range.length : Number.POSITIVE_INFINITY;
    const ahead: Promise<Buffer | number>[] = [];
    let position = 0;
    for (const ref of eachRef(refs)) {
      const from = Math.max(first - position, 0);
      const to = Math.min(last - position, lengthAt(ref));
      position += lengthAt(ref);
      if (from >= to) continue;
      this.#signal?.throwIfAborted();
      const piece = isHoleAt(ref)
        ? Promise.resolve(to - from)
        : this.chunk(ref).then((chunk) => chunk.subarray(from, to));
      piece.catch(() => {});
      if (ahead.push(piece) > READ_AHEAD) yield* expand(await ahead.shift()!);
    }
    for (const piece of ahead) yield* expand(await piece);
  }

  #block(num: number): Promise<Buffer | undefined> {
    let block = this.#blocks.get(num);
    if (block) this.#blocks.delete(num);
    else {
      const place = this.#repository.catalog.chunks.block(num);
      if (!place) return Promise.resolve(undefined);
      block = { bytes: place.rawLength, plain: this.#load(place.pack, place) };
      this.#bytes += block.bytes;
      for (const [oldest, { bytes }] of this.#blocks) {
        if (this.#bytes <= CACHE_BYTES) break;
        this.#blocks.delete(oldest);
        this.#bytes -= bytes;
      }
    }
    this.#blocks.set(num, block);
    return block.plain;
  }

  async #load(pack: string, { offset, length }: ByteRange): Promise<Buffer | undefined> {
    const { storage, master } = this.#repository;
    const sealed = await unlessGone(storage.get(packKey(pack), { range: { offset, length }, signal: this.#signal }));
    this.#sawGonePack ||= !sealed;
    try {
      return sealed && unseal(master, 'block', sealed);
    } catch (error) {
      if (isDamage(error)) return undefined;
      throw error;
    } finally {
      if (sealed) release(sealed);
    }
  }
}

function* expand(piece: Buffer | number): Generator<Buffer> {
  if (typeof piece !== 'number') yield piece;
  else for (let left = piece; left > 0; left -= ZERO_PIECE) yield Buffer.alloc(Math.min(left, ZERO_PIECE));
}

export interface ReadOptions {
  range?: { offset: number; length: number } | undefined;
  signal?: AbortSignal | undefined;
}

/** A file's bytes from a snapshot. */
export async function* readFile(
  repository: Repository,
  snapshot: Snapshot,
  path: string,
  options: ReadOptions = {},
): AsyncGenerator<Buffer> {
  const { entry } = await requireEntry(repository, snapshot, path);
  if (entry.type !== 'file') {
    const what =
      entry.type === 'dir'
        ? 'a folder'
        : entry.type === 'symlink'
          ? `a symbolic link to ${entry.target}`
          : 'a special file';
    throw new HoldfastError(
      'usage',
      `${path} is ${what}, not a file.`,
      'Use `holdfast ls` or `holdfast restore` for it.',
    );
  }
  try {
    yield* new ContentReader(repository, options.signal).read(entry.content, options.range);
  } catch (error) {
    throw isDamage(error) ? damaged(`Part of ${path} is missing from the repository, or damaged.`) : error;
  }
}
