import { workingBuffer } from '@holdfast/system';
import { MAX_CHUNK } from '../format/chunker.js';
import { ID_BYTES, lengthAt, REF_BYTES } from '../format/refs.js';

const MAX_CHUNKS = 4096;

export interface BlockBuilderOptions {
  /** A block is finished once it holds this many bytes. */
  size: number;
  /** The positions of those references that the repository lacks. Without it, every chunk is kept. */
  missing?: (refs: Buffer) => number[];
  /** `plain` is valid only during the call. */
  onBlock: (plain: Buffer, refs: Buffer) => void;
}

/** Gathers chunks into blocks, and asks about a blockful at a time which of them are new. */
export class BlockBuilder {
  readonly #options: BlockBuilderOptions;
  readonly #data: Buffer;
  readonly #refs = Buffer.allocUnsafeSlow(MAX_CHUNKS * REF_BYTES);
  #bytes = 0;
  #count = 0;
  /** The chunks before these marks are known to be new. */
  #siftedBytes = 0;
  #siftedCount = 0;

  static maxPlainBytes(size: number): number {
    return size + MAX_CHUNK + 4 * (MAX_CHUNKS + 1);
  }

  constructor(options: BlockBuilderOptions) {
    this.#options = options;
    this.#data = workingBuffer(BlockBuilder.maxPlainBytes(options.size));
  }

  /** Room for up to `MAX_CHUNK` bytes. A chunk read straight into it is not copied again by `add`. */
  space(length: number): Buffer {
    return this.#data.subarray(this.#bytes, this.#bytes + length);
  }

  add(ref: Buffer, chunk: Buffer): void {
    if (chunk.length > MAX_CHUNK) throw new RangeError(`A chunk of ${chunk.length} bytes is too large.`);
    if (chunk.buffer !== this.#data.buffer) this.#data.set(chunk, this.#bytes);
    this.#refs.set(ref, this.#count++ * REF_BYTES);
    this.#bytes += chunk.length;
    if (this.#bytes < this.#options.size && this.#count < MAX_CHUNKS) return;
    this.#sift();
    if (this.#bytes >= this.#options.size * 0.9 || this.#count >= MAX_CHUNKS * 0.9) this.flush();
  }

  flush(): void {
    this.#sift();
    if (this.#count === 0) return;
    const refs = Buffer.from(this.#refs.subarray(0, this.#count * REF_BYTES));
    let end = this.#bytes;
    for (let at = 0; at < refs.length; at += REF_BYTES)
      end = this.#data.writeUInt32LE(refs.readUInt32LE(at + ID_BYTES), end);
    end = this.#data.writeUInt32LE(this.#count, end);
    this.#bytes = this.#count = this.#siftedBytes = this.#siftedCount = 0;
    this.#options.onBlock(this.#data.subarray(0, end), refs);
  }

  /** Drops the chunks that are stored already, and closes the gaps. */
  #sift(): void {
    const first = this.#siftedCount;
    if (first === this.#count) return;
    const missing = this.#options.missing?.(this.#refs.subarray(first * REF_BYTES, this.#count * REF_BYTES));
    if (missing && missing.length < this.#count - first) {
      let from = this.#siftedBytes;
      let kept = 0;
      this.#bytes = from;
      for (let chunk = first; chunk < this.#count; chunk++) {
        const length = lengthAt(this.#refs, chunk * REF_BYTES);
        if (missing[kept] === chunk - first) {
          this.#data.copyWithin(this.#bytes, from, from + length);
          this.#refs.copyWithin((first + kept++) * REF_BYTES, chunk * REF_BYTES, (chunk + 1) * REF_BYTES);
          this.#bytes += length;
        }
        from += length;
      }
      this.#count = first + kept;
    }
    this.#siftedBytes = this.#bytes;
    this.#siftedCount = this.#count;
  }
}
