import { deriveBytes } from './seal.js';

export const MIN_CHUNK = 512 * 1024;
export const MAX_CHUNK = 2 * 1024 * 1024;
/** One position in 2^18 is a candidate, so chunks average 768 KiB and two thirds of the bytes are never looked at. */
const CANDIDATE_MASK = -1 << (32 - 18);
/** A 32-bit gear hash depends on this many bytes and no more. */
const WINDOW = 32;

/** Cuts content where a gear hash says. The table is secret, so chunk sizes do not give away known files. */
export class Chunker {
  readonly #gear: Int32Array;

  constructor(master: Uint8Array) {
    const bytes = deriveBytes(master, new Uint8Array(0), 'chunker', 1024);
    this.#gear = Int32Array.from({ length: 256 }, (_, at) => bytes.readInt32LE(at * 4));
  }

  /** The length of the first chunk of `data`. If that is all of it and under `MAX_CHUNK`, more data might lengthen it. */
  cut(data: Uint8Array): number {
    const end = Math.min(data.length, MAX_CHUNK);
    return end <= MIN_CHUNK ? end : this.#candidate(data, MIN_CHUNK, end);
  }

  /**
   * The first position where a cut falls however the bytes before it were cut: a candidate with no other in the
   * `MIN_CHUNK` bytes before it. Threads that share a file meet at such places. Gives -1 if there is none.
   */
  certainCut(data: Uint8Array): number {
    for (let previous = WINDOW; previous < data.length; ) {
      const next = this.#candidate(data, previous + 1, data.length);
      if (next < data.length && next - previous >= MIN_CHUNK) return next;
      previous = next;
    }
    return -1;
  }

  /** The first candidate at or after `start`, or else `end`. */
  #candidate(data: Uint8Array, start: number, end: number): number {
    const gear = this.#gear;
    const mask = CANDIDATE_MASK;
    let hash = 0;
    let at = start - WINDOW;
    for (; at < start; at++) hash = ((hash << 1) + gear[data[at]!]!) | 0;
    // Four bytes at a step up to the step that holds a candidate, which is a third faster.
    const words = new DataView(data.buffer, data.byteOffset, data.length);
    for (; at + 4 <= end; at += 4) {
      const word = words.getInt32(at, true);
      const second = ((hash << 1) + gear[word & 255]!) | 0;
      const third = ((second << 1) + gear[(word >>> 8) & 255]!) | 0;
      const fourth = ((third << 1) + gear[(word >>> 16) & 255]!) | 0;
      if (!(hash & mask) || !(second & mask) || !(third & mask) || !(fourth & mask)) break;
      hash = ((fourth << 1) + gear[word >>> 24]!) | 0;
    }
    for (; at < end; at++) {
      if (!(hash & mask)) return at;
      hash = ((hash << 1) + gear[data[at]!]!) | 0;
    }
    return end;
  }
}
