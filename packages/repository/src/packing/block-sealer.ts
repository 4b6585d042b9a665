import { miscomputed } from '../format/miscomputed.js';
import { lengthAt, matchesAt, REF_BYTES, totalLength } from '../format/refs.js';
import { type Room, reopen, sealInto } from '../format/seal.js';
import { Effort } from './effort.js';
import { blockChecksum } from './store-pack.js';

/** A sealed block that was found to open to its chunks, and its checksum at that time. */
export interface CheckedBlock {
  sealed: Buffer;
  refs: Buffer;
  checksum: number;
}

export interface SealerOptions {
  master: Uint8Array;
  level: number;
  /** The bytes a second that the destination takes from this thread. With it, the level rises on a slow line. */
  rate?: (() => number) | undefined;
}

/** Whether a block's plain bytes are the chunks that the references name, and the list of their lengths. */
function holdsExactly(plain: Buffer, refs: Buffer): boolean {
  const count = refs.length / REF_BYTES;
  const table = totalLength(refs);
  if (plain.length !== table + 4 * (count + 1) || plain.readUInt32LE(plain.length - 4) !== count) return false;
  for (let chunk = 0, start = 0; chunk < count; chunk++) {
    const end = start + lengthAt(refs, chunk * REF_BYTES);
    if (plain.readUInt32LE(table + 4 * chunk) !== end - start) return false;
    if (!matchesAt(plain.subarray(start, end), refs, chunk * REF_BYTES)) return false;
    start = end;
  }
  return true;
}

/**
 * Opens a block again. Its chunks are compared by the hashes that were taken of the source bytes, since the copy that was
 * sealed may itself have changed since then.
 */
export function checkBlock(master: Uint8Array, sealed: Buffer, refs: Buffer, room: Room): CheckedBlock {
  // The checksum comes first, so that there is no moment at which a change would escape both it and the comparison.
  const checksum = blockChecksum(sealed, refs);
  const opened = reopen(master, 'block', sealed, room);
  if (!opened || !holdsExactly(opened, refs)) throw miscomputed('A block of data');
  return { sealed, refs, checksum };
}

/** Compresses, encrypts and checks one thread's blocks. */
export class BlockSealer {
  readonly #options: SealerOptions;
  readonly #effort: Effort | undefined;

  constructor(options: SealerOptions) {
    this.#options = options;
    if (options.rate && Effort.startsAt(options.level)) this.#effort = new Effort(options.rate);
  }

  /** `plain` is written over: the block is opened again there. */
  seal(room: Room, plain: Buffer, refs: Buffer): CheckedBlock {
    const { master, level } = this.#options;
    const started = performance.now();
    const sealed = sealInto(room, master, 'block', plain, this.#effort?.level() ?? level);
    this.#effort?.record((performance.now() - started) / 1000, plain.length, sealed.length);
    return checkBlock(master, sealed, refs, { take: (wanted) => plain.subarray(0, wanted) });
  }
}
