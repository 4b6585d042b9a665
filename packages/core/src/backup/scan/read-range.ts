import { holeRef, isZeros, MAX_CHUNK, MIN_CHUNK, RecordWriter } from '@holdfast/repository';
import { readFully } from '../../source/open-source.js';
import type { SourceFile } from '../../source/source-file.js';
import type { ScanContext } from './context.js';

const MiB = 1024 * 1024;
const WINDOW = 2 * MAX_CHUNK;
/** A certain cut turns up about every 2 MiB, and is missing from the longer look once in a thousand. */
const LOOKS = [3 * MiB, 12 * MiB];
const HOLE_STEP = 64 * 1024;
const MAX_HOLE = 1024 * MiB;

const window = Buffer.allocUnsafeSlow(LOOKS.at(-1)!);

/** Where the threads on either side of an offset meet. Both find the same place, so the cuts are those of one thread. */
export function meetingPoint(context: ScanContext, file: SourceFile, offset: number): number {
  let filled = 0;
  for (const look of LOOKS) {
    filled += readFully(file, window.subarray(filled, look), offset + filled);
    if (isZeros(window.subarray(0, filled))) break;
    const cut = context.chunker.certainCut(window.subarray(0, filled));
    if (cut >= 0) return offset + cut;
  }
  return offset;
}

function leadingZeros(data: Buffer): number {
  let length = 0;
  while (length < data.length && isZeros(data.subarray(length, length + HOLE_STEP))) length += HOLE_STEP;
  return Math.min(length, data.length);
}

/** Cuts and stores the bytes from `start` to `end`, or to the file's end if that comes first. Gives their references. */
export function readRange(
  context: ScanContext,
  file: SourceFile,
  start: number,
  end: number,
  pieceSize?: number,
): Buffer {
  const refs = new RecordWriter(1024);
  let hole = 0;
  const endHole = (): void => {
    if (hole > 0) refs.raw(holeRef(hole));
    hole = 0;
  };
  let held = 0;
  for (let position = start, ended = false; !ended; ) {
    context.state.throwIfStopped();
    const wanted = Math.min(WINDOW - held, end - position);
    const count = readFully(file, window.subarray(held, held + wanted), position);
    context.countRead(count);
    position += count;
    ended = count < wanted || position >= end;
    let rest = window.subarray(0, held + count);
    while (rest.length > 0) {
      const zeros = pieceSize ? 0 : leadingZeros(rest);
      if (zeros >= MIN_CHUNK || (zeros > 0 && hole > 0)) {
        // A part of a step waits for the next read, so that where a hole ends does not depend on where reads did.
        const length = ended ? zeros : zeros - (zeros % HOLE_STEP);
        if (length === 0) break;
        hole += length;
        if (hole >= MAX_HOLE) endHole();
        rest = rest.subarray(length);
        continue;
      }
      const length = pieceSize ? Math.min(pieceSize, rest.length) : context.chunker.cut(rest);
      if (!ended && length === rest.length && length < (pieceSize ?? MAX_CHUNK)) break;
      endHole();
      refs.raw(context.store(rest.subarray(0, length)));
      rest = rest.subarray(length);
    }
    held = rest.copy(window);
  }
  endHole();
  return refs.view();
}
