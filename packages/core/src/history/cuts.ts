import { createHash } from 'node:crypto';
import { eachRef, holeRef, ID_BYTES, isHoleAt, isZeros, lengthAt, REF_BYTES } from '@holdfast/repository';
import type { SourceFile } from '../source/source-file.js';
import { digestOfRefs } from './facts.js';

// A file's cuts are the length of each of its chunks, and whether it is a hole. With them, a file on the disk can be
// hashed as the stored one was, without the repository's key and whichever way it was cut.

const CUT_BYTES = 5;
const READ_BYTES = 1024 * 1024;

/** Nothing for a file that is one ordinary chunk, as most are. */
export function cutsOf(refs: Buffer): Buffer | undefined {
  if (refs.length <= REF_BYTES) return undefined;
  const cuts = Buffer.alloc((refs.length / REF_BYTES) * CUT_BYTES);
  let at = 0;
  for (const ref of eachRef(refs)) at = cuts.writeUInt8(Number(isHoleAt(ref)), cuts.writeUInt32LE(lengthAt(ref), at));
  return cuts;
}

/** The cuts of a file that is a single chunk, or a single hole. */
export function singleCut(size: number, hole: boolean): Buffer {
  const cut = Buffer.alloc(CUT_BYTES, Number(hole));
  cut.writeUInt32LE(size % 2 ** 32);
  return cut;
}

/** The digest that an open file has under these cuts. Nothing if it does not fit them. */
export async function digestUnder(
  file: SourceFile,
  size: number,
  cuts: Buffer,
  onBytes: (count: number) => Promise<void>,
): Promise<number | undefined> {
  const space = Buffer.allocUnsafe(Math.min(size, READ_BYTES));
  const refs = Buffer.alloc((cuts.length / CUT_BYTES) * REF_BYTES);
  let position = 0;
  for (let at = 0; at < cuts.length; at += CUT_BYTES) {
    const ref = holeRef(cuts.readUInt32LE(at));
    const hasher = cuts[at + 4] ? undefined : createHash('sha256');
    for (const end = position + lengthAt(ref); position < end; ) {
      const bytesRead = file.read(space.subarray(0, end - position), position);
      const piece = space.subarray(0, bytesRead);
      if (bytesRead === 0 || (!hasher && !isZeros(piece))) return undefined;
      hasher?.update(piece);
      position += bytesRead;
      await onBytes(bytesRead);
    }
    hasher?.digest().copy(ref, 0, 0, ID_BYTES);
    ref.copy(refs, (at / CUT_BYTES) * REF_BYTES);
  }
  return position === size ? digestOfRefs(refs) : undefined;
}
