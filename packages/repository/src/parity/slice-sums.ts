import { crc32 } from 'node:zlib';
import { SLICE, slicesIn } from './group.js';

const ZEROS = Buffer.alloc(SLICE);
let shifts: Int32Array | undefined;

/** A CRC is linear, so that of two runs of bytes is the second's own, plus what its length makes of each bit of the first's. */
function followedBySlice(first: number, slice: number): number {
  shifts ??= Int32Array.from({ length: 32 }, (_, bit) => crc32(ZEROS, 2 ** bit) ^ crc32(ZEROS));
  let sum = slice;
  for (let bit = 0; bit < 32; bit++) sum ^= shifts[bit]! & -((first >>> bit) & 1);
  return sum >>> 0;
}

/** The checksum of each slice of a pack. They also give that of any part of it, which spares a second pass. */
export class SliceSums {
  readonly sums: Uint32Array;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.sums = new Uint32Array(slicesIn(bytes.length));
    for (let at = 0; at < this.sums.length; at++) this.sums[at] = crc32(bytes.subarray(at * SLICE, (at + 1) * SLICE));
  }

  /** What `crc32` gives for the bytes from `start` to `end`. */
  of(start: number, end: number): number {
    let at = Math.min(slicesIn(start) * SLICE, end);
    let sum = crc32(this.#bytes.subarray(start, at));
    for (; at + SLICE <= end; at += SLICE) sum = followedBySlice(sum, this.sums[at / SLICE]!);
    return at < end ? crc32(this.#bytes.subarray(at, end), sum) : sum;
  }
}
