import { createHash, type Hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { BlockContents, PackKind } from '@holdfast/catalog';
import { Scratch } from '@holdfast/system';
import { encodeToc, LENGTH_BYTES } from '../format/pack.js';
import { REF_BYTES } from '../format/refs.js';
import { seal } from '../format/seal.js';
import { BlockBuilder } from './block-builder.js';
import { BlockSealer, type CheckedBlock, checkBlock, type SealerOptions } from './block-sealer.js';
import type { Compression } from './compression.js';
import { addToChecksum, type FinishedPack } from './store-pack.js';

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

export interface PackBuilderOptions extends SealerOptions {
  kind: PackKind;
  /** Gives a buffer of `packCapacity` bytes for the next pack. */
  allocate: () => Buffer;
  onPack: (pack: FinishedPack) => void;
}

interface OpenPack {
  buffer: Buffer;
  hash: Hash;
  checksum: number;
  blocks: BlockContents[];
  length: number;
  refBytes: number;
}

const copied = new Scratch();

/** Lays checked blocks into a pack's buffer, one after another. */
export class PackBuilder {
  readonly #options: PackBuilderOptions;
  readonly #sealer: BlockSealer;
  #open: OpenPack | undefined;

  constructor(options: PackBuilderOptions) {
    this.#options = options;
    this.#sealer = new BlockSealer({ ...options, rate: options.kind === 'data' ? options.rate : undefined });
  }

  /** Whether a pack has been begun. */
  get isOpen(): boolean {
    return this.#open !== undefined;
  }

  /** `plain` is written over. */
  addBlock(plain: Buffer, refs: Buffer): void {
    this.#append(this.#sealer.seal({ take: (length) => this.#room().subarray(0, length) }, plain, refs));
  }

  /** Takes a block from another pack of this repository as it is. */
  addSealed(sealed: Buffer, refs: Buffer): void {
    this.#append(checkBlock(this.#options.master, this.#copy(sealed), refs, copied));
  }

  /** Takes a block that another thread sealed. Its checksum covers the way here. */
  addChecked(block: CheckedBlock): void {
    this.#append({ ...block, sealed: this.#copy(block.sealed) });
  }

  flush(): void {
    if (!this.#open) return;
    const { buffer, hash, checksum, blocks, length } = this.#open;
    this.#open = undefined;
    const toc = encodeToc({ kind: this.#options.kind, level: this.#options.level, blocks });
    const sealed = seal(this.#options.master, 'toc', toc, 1);
    const ending = Buffer.concat([sealed], sealed.length + LENGTH_BYTES);
    ending.writeUInt32LE(sealed.length, sealed.length);
    buffer.set(ending, length);
    const bytes = buffer.subarray(0, length + ending.length);
    this.#options.onPack({ id: hash.update(ending).digest('hex'), bytes, toc, checksum: crc32(ending, checksum) });
  }

  /** Where the next block goes. */
  #room(): Buffer {
    const { allocate } = this.#options;
    this.#open ??= { buffer: allocate(), hash: createHash('sha256'), checksum: 0, blocks: [], length: 0, refBytes: 0 };
    return this.#open.buffer.subarray(this.#open.length + LENGTH_BYTES);
  }

  #copy(sealed: Buffer): Buffer {
    // Into shared memory, `set` may go a byte at a time. `fill` is a plain memcpy.
    return this.#room().fill(sealed, 0, sealed.length).subarray(0, sealed.length);
  }

  #append({ sealed: { length }, refs, checksum }: CheckedBlock): void {
    const pack = this.#open!;
    const offset = pack.buffer.writeUInt32LE(length, pack.length);
    pack.checksum = addToChecksum(pack.checksum, checksum);
    pack.hash.update(pack.buffer.subarray(pack.length, offset + length));
    pack.blocks.push({ offset, length, refs });
    pack.length = offset + length;
    pack.refBytes += refs.length + 32;
    if (pack.length >= PACK_BYTES || pack.refBytes >= MAX_REF_BYTES) this.flush();
  }
}
