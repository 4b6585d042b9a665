import type { PackKind } from '@holdfast/catalog';
import { release } from '@holdfast/system';
import { Chunker, MAX_CHUNK } from '../format/chunker.js';
import { holeRef, isZeros, refTo } from '../format/refs.js';
import type { Repository } from '../opening/repository.js';
import { BlockBuilder } from './block-builder.js';
import { Claims } from './claims.js';
import { DATA_PACKING, PackBuilder, type Packing, packCapacity, TREE_PACKING } from './pack-builder.js';
import type { PackUploader } from './pack-uploader.js';

export interface ChunkWriterOptions {
  packing?: Packing;
  /** Stores chunks even if the catalog has them, as when moving them out of a pack that will go. */
  again?: boolean;
}

/** Stores chunks from the calling thread. Await the uploader's `drain(2)` now and then to bound memory. */
export class ChunkWriter {
  readonly packs: PackBuilder;
  readonly #blocks: BlockBuilder;
  readonly #claims = new Claims();
  readonly #chunker: Chunker;
  readonly #uploader: PackUploader;

  constructor(repository: Repository, uploader: PackUploader, kind: PackKind, options: ChunkWriterOptions = {}) {
    const { level, blockSize } = options.packing ?? (kind === 'tree' ? TREE_PACKING : DATA_PACKING.default);
    this.#uploader = uploader;
    this.#chunker = new Chunker(repository.master);
    this.packs = new PackBuilder({
      master: repository.master,
      kind,
      level,
      rate: () => repository.line.rate(),
      // Pages are not touched until they are used, so room for the largest block costs nothing.
      allocate: () =>
        Buffer.allocUnsafeSlow(packCapacity((kind === 'tree' ? TREE_PACKING : DATA_PACKING.max).blockSize)),
      onPack(pack) {
        const free = (): void => release(new Uint8Array(pack.bytes.buffer));
        uploader.upload(pack).then(free, () => {});
      },
    });
    this.#blocks = new BlockBuilder({
      size: blockSize,
      missing: options.again ? undefined : (refs) => repository.catalog.chunks.missing(refs),
      onBlock: (plain, refs) => this.packs.addBlock(plain, refs),
    });
  }

  /** Stores one chunk, and gives its reference. */
  add(chunk: Buffer, ref = refTo(chunk)): Buffer {
    if (this.#claims.claim(ref)) this.#blocks.add(ref, chunk);
    return ref;
  }

  /** Cuts and stores bytes that are all in memory, and gives their references. */
  addContent(content: Buffer): Buffer {
    const refs: Buffer[] = [];
    for (let rest = content; rest.length > 0; ) {
      const length = this.#chunker.cut(rest);
      refs.push(this.add(rest.subarray(0, length)));
      rest = rest.subarray(length);
    }
    return refs.length === 1 ? refs[0]! : Buffer.concat(refs);
  }

  /** Cuts and stores a stream of any length, and gives its references. */
  async addStream(stream: AsyncIterable<Uint8Array>, onBytes?: (count: number) => void): Promise<Buffer> {
    const refs: Buffer[] = [];
    const window = Buffer.allocUnsafe(MAX_CHUNK);
    let filled = 0;
    const cut = (): void => {
      const chunk = window.subarray(0, this.#chunker.cut(window.subarray(0, filled)));
      refs.push(chunk.length === MAX_CHUNK && isZeros(chunk) ? holeRef(chunk.length) : this.add(chunk));
      window.copyWithin(0, chunk.length, filled);
      filled -= chunk.length;
    };
    for await (const piece of stream) {
      for (let at = 0; at < piece.length; ) {
        const length = Math.min(piece.length - at, MAX_CHUNK - filled);
        window.set(piece.subarray(at, at + length), filled);
        at += length;
        filled += length;
        if (filled === MAX_CHUNK) cut();
      }
      onBytes?.(piece.length);
      await this.#uploader.drain(2);
    }
    while (filled > 0) cut();
    return Buffer.concat(refs);
  }

  flush(): void {
    this.#blocks.flush();
    this.packs.flush();
  }
}
