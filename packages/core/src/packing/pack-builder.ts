import { createHash, type Hash } from 'node:crypto';
import type { BlockContents, PackKind } from '@holdfast/catalog';
import type { Compression } from '../backup/options.js';
import { encodeToc, LENGTH_BYTES } from '../format/pack.js';
import { REF_BYTES } from '../format/refs.js';
import { SEAL_OVERHEAD, sealInto } from '../format/seal.js';
import { BlockBuilder } from './block-builder.js';

const MiB = 1024 * 1024;
export const PACK_BYTES = 16 * MiB;
/** A pack of tiny chunks ends early, which bounds the work of recording it. */
const MAX_REF_BYTES = 32_768 * REF_BYTES;

export interface Packing {
  level: number;
  blockSize: number;
}

export const DATA_PACKING: Record<Compression, Packing> = {
  off: { level: 0, blockSize: 2 * MiB },
  fast: { level: 1, blockSize: 2 * MiB },
  default: { level: 3, blockSize: 2.5 * MiB },
  max: { level: 19, blockSize: 16 * MiB },
};
/** Trees are read a folder at a time, so their blocks are small. */
export const TREE_PACKING: Packing = { level: 3, blockSize: MiB / 4 };

export function packCapacity(blockSize: number): number {
  return PACK_BYTES + BlockBuilder.maxPlainBytes(blockSize) + 3 * MAX_REF_BYTES;
}

export interface FinishedPack {
  id: string;
  bytes: Buffer;
  toc: Buffer;
}

export interface PackBuilderOptions {
  master: Uint8Array;
  kind: PackKind;
  level: number;
  /** Gives a buffer of `packCapacity` bytes for the next pack. */
  allocate: () => Buffer;
  onPack: (pack: FinishedPack) => void;
}

/** Seals blocks straight into a pack's buffer. */
export class PackBuilder {
  readonly #options: PackBuilderOptions;
  #open: { buffer: Buffer; hash: Hash; blocks: BlockContents[]; length: number; refBytes: number } | undefined;

  constructor(options: PackBuilderOptions) {
    this.#options = options;
  }

  addBlock(plain: Buffer, refs: Buffer): void {
    const { master, level } = this.#options;
    this.#append(refs, (target) => sealInto(target, master, 'block', plain, level));
  }

  /** Takes a block from another pack of this repository as it is. */
  addSealed(sealed: Buffer, refs: Buffer): void {
    this.#append(refs, (target) => {
      target.set(sealed);
      return sealed.length;
    });
  }

  flush(): void {
    if (!this.#open) return;
    const { buffer, hash, blocks, length } = this.#open;
    this.#open = undefined;
    const toc = encodeToc({ kind: this.#options.kind, level: this.#options.level, blocks });
    const room = buffer.subarray(length, length + toc.length + SEAL_OVERHEAD);
    const tocLength = sealInto(room, this.#options.master, 'toc', toc, 1);
    const end = buffer.writeUInt32LE(tocLength, length + tocLength);
    const id = hash.update(buffer.subarray(length, end)).digest('hex');
    this.#options.onPack({ id, bytes: buffer.subarray(0, end), toc });
  }

  #append(refs: Buffer, write: (target: Buffer) => number): void {
    this.#open ??= { buffer: this.#options.allocate(), hash: createHash('sha256'), blocks: [], length: 0, refBytes: 0 };
    const pack = this.#open;
    const offset = pack.length + LENGTH_BYTES;
    const length = write(pack.buffer.subarray(offset));
    pack.buffer.writeUInt32LE(length, pack.length);
    pack.hash.update(pack.buffer.subarray(pack.length, offset + length));
    pack.blocks.push({ offset, length, refs });
    pack.length = offset + length;
    pack.refBytes += refs.length + 32;
    if (pack.length >= PACK_BYTES || pack.refBytes >= MAX_REF_BYTES) this.flush();
  }
}
