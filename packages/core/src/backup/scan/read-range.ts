import { FileCutter, isZeros, MAX_CHUNK } from '@holdfast/repository';
import { workingBuffer } from '@holdfast/system';
import { readFully } from '../../source/open-source.js';
import type { SourceFile } from '../../source/source-file.js';
import type { ScanContext } from './context.js';

const MiB = 1024 * 1024;
const WINDOW = 2 * MAX_CHUNK;
/** A certain cut turns up about every 2 MiB, and is missing from the longer look once in a thousand. */
const LOOKS = [3 * MiB, 12 * MiB];

const window = workingBuffer(LOOKS.at(-1)!);

/** Where the threads on either side of an offset meet. Both find the same place, so the cuts are those of one thread. */
export function meetingPoint(context: ScanContext, file: SourceFile, offset: number): number {
  if (file.isHole?.(offset, LOOKS[0]!)) return offset;
  let filled = 0;
  for (const look of LOOKS) {
    filled += readFully(file, window.subarray(filled, look), offset + filled);
    if (isZeros(window.subarray(0, filled))) break;
    const cut = context.chunker.certainCut(window.subarray(0, filled));
    if (cut >= 0) return offset + cut;
  }
  return offset;
}

/** Cuts and stores the bytes from `start` to `end`, or to the file's end if that comes first. Gives their references. */
export function readRange(
  context: ScanContext,
  file: SourceFile,
  start: number,
  end: number,
  pieceSize?: number,
): Buffer {
  const cutter = new FileCutter(context.chunker, (chunk) => context.store(chunk), pieceSize);
  let held = 0;
  for (let position = start, ended = false; !ended; ) {
    context.state.throwIfStopped();
    const wanted = Math.min(WINDOW - held, end - position);
    if (wanted === WINDOW && !pieceSize && file.isHole?.(position, WINDOW)) {
      cutter.feedHole(WINDOW);
      context.countRead(WINDOW);
      position += WINDOW;
      ended = position >= end;
      continue;
    }
    const count = readFully(file, window.subarray(held, held + wanted), position);
    context.countRead(count);
    position += count;
    ended = count < wanted || position >= end;
    held = cutter.feed(window.subarray(0, held + count), ended).copy(window);
  }
  return cutter.finish();
}
