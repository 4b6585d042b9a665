import { crc32 } from 'node:zlib';
import { DATA_ROWS, factor, PARITY_ROWS, times } from './field.js';
import { encodeShape, type GroupMember, layoutOf, MAX_MEMBERS, SLICE, slicesIn, turnOf } from './group.js';
import { type Kernel, startKernel, TABLE_BYTES } from './kernel.js';
import { SliceSums } from './slice-sums.js';

const INPUT = slicesIn(DATA_ROWS * TABLE_BYTES) * SLICE;

/** The parity rows of one group, to which slices are added in any order. No pack need stay in memory for it. */
export class Grid {
  readonly columns: number;
  /** The packs added so far, and the slots that they fill. */
  members: GroupMember[] = [];
  slots = 0;
  readonly #kernel: Kernel;
  readonly #input: Buffer;
  /** Where the rows start. There is room around them for the rest of the object, which is thus never copied. */
  readonly #rows: number;
  readonly #sums: Buffer;
  #tables = 0;

  constructor(columns: number) {
    const largest = layoutOf(MAX_MEMBERS, DATA_ROWS * columns, columns);
    this.columns = columns;
    this.#kernel = startKernel(INPUT + SLICE + largest.size);
    this.#input = this.#kernel.memory.subarray(INPUT, INPUT + SLICE);
    this.#rows = INPUT + SLICE + largest.parity;
    this.#sums = Buffer.allocUnsafeSlow(largest.sumBytes);
  }

  /** A slice of parity. They are counted row by row. */
  parity(at: number): Buffer {
    return this.#kernel.memory.subarray(this.#rows + at * SLICE, this.#rows + (at + 1) * SLICE);
  }

  /** Adding a slice a second time takes it out again. */
  addSlice(slot: number, bytes: Uint8Array): void {
    const row = Math.floor(slot / this.columns);
    while (this.#tables <= row) this.#writeTable(this.#tables++);
    // From shared memory, `set` goes a word at a time. `fill` is a plain memcpy.
    if (bytes.length > 0) this.#input.fill(bytes, 0, bytes.length);
    if (bytes.length < SLICE) this.#input.fill(0, bytes.length);
    const to = this.#rows + (slot % this.columns) * SLICE;
    this.#kernel.spread(INPUT, INPUT + SLICE, row * TABLE_BYTES, to, this.columns * SLICE);
  }

  addPack(id: string, bytes: Uint8Array, { sums } = new SliceSums(bytes)): void {
    const member = { id, size: bytes.length };
    const [count, sliceAt] = [slicesIn(bytes.length), turnOf(member)];
    // A column at a time, while its parity is in the processor's cache.
    for (let first = 0; first < Math.min(count, this.columns); first++) {
      for (let place = first; place < count; place += this.columns) {
        const at = sliceAt(place);
        this.addSlice(this.slots + place, bytes.subarray(at * SLICE, (at + 1) * SLICE));
        this.#sums.writeUInt32LE(sums[at]!, 4 * (this.slots + place));
      }
    }
    this.members.push(member);
    this.slots += count;
  }

  /** The parity object for the packs added. It is valid until `clear`. */
  finish(): Buffer {
    const { frontSums, sumBytes, parity, backSums, size } = layoutOf(this.members.length, this.slots, this.columns);
    for (let at = 0; at < PARITY_ROWS * this.columns; at++)
      this.#sums.writeUInt32LE(crc32(this.parity(at)), 4 * (this.slots + at));
    const object = this.#kernel.memory.subarray(this.#rows - parity, this.#rows - parity + size);
    const [shape, sums] = [encodeShape(this), this.#sums.subarray(0, sumBytes)];
    object.fill(0, 0, parity).set(shape);
    object.set(sums, frontSums);
    object.set(sums, backSums);
    object.set(shape, backSums + sumBytes);
    object.writeUInt32LE(shape.length, size - 4);
    return object;
  }

  clear(): void {
    this.#kernel.memory.fill(0, this.#rows, this.#rows + PARITY_ROWS * this.columns * SLICE);
    this.members = [];
    this.slots = 0;
  }

  #writeTable(row: number): void {
    for (let at = 0; at < TABLE_BYTES; at++)
      this.#kernel.memory[row * TABLE_BYTES + at] = times(factor(at >> 5, row), (at & 15) << (at & 16 ? 4 : 0));
  }
}
