import {
  closeSync,
  constants,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { openSource, readFully } from '../backup/scan/open-source.js';
import { errnoOf, isDamage, reasonOf } from '../error.js';
import { asBuffer, eachRef, isHoleAt, isZeros, lengthAt, matchesAt } from '../format/refs.js';
import { unseal } from '../format/seal.js';
import { fsPath } from '../paths/bytes.js';
import { release, Scratch } from '../threads/release.js';
import { creationMode, wasCreatedRight } from './creation.js';
import { applyMetadata, type Metadata } from './metadata.js';

// The worker's side of a restore. References travel as latin1 strings.

/** One chunk's way into one file. */
export interface Piece {
  ref: string;
  /** In the block's plain bytes. */
  offset: number;
  path: string;
  position: number;
  sparse: boolean;
  /** Present when the chunk is all of a new file, which is then finished on the spot. Otherwise `path` is a draft. */
  whole: Metadata | undefined;
}

export interface WriteTask {
  /** Neighbouring blocks as they lie in their pack, or one plain chunk. */
  bytes: Uint8Array;
  sealed: boolean;
  blocks: { start: number; length: number; pieces: Piece[] }[];
}

/** A draft that has all its chunks, and is to take its real name. */
export interface Finish {
  draft: string;
  path: string;
  refs: string;
  sparse: boolean;
  replace: boolean;
  meta: Metadata;
}

/** `at` counts through the task's pieces or files. */
export interface Trouble {
  at: number;
  kind: 'damage' | 'failed' | 'metadata';
  message: string;
}

const { O_WRONLY, O_CREAT, O_EXCL, O_NOFOLLOW = 0 } = constants;
const PAGE = 4096;
const ZEROS = Buffer.alloc(1024 * 1024);
const plainBytes = new Scratch();

function writeFully(file: number, data: Buffer, position: number): void {
  for (let done = 0; done < data.length; ) done += writeSync(file, data, done, data.length - done, position + done);
}

function writeSparse(file: number, data: Buffer, position: number): void {
  let start = 0;
  for (let at = 0; at < data.length; ) {
    const end = Math.min(data.length, at + PAGE - ((position + at) % PAGE));
    if (isZeros(data.subarray(at, end))) {
      writeFully(file, data.subarray(start, at), position + start);
      start = end;
    }
    at = end;
  }
  writeFully(file, data.subarray(start), position + start);
}

/** A full disk would fail every file alike, so it ends the restore. */
function failed(at: number, error: unknown, path: string): Trouble {
  if (errnoOf(error) === 'ENOSPC' || errnoOf(error) === 'EDQUOT') {
    throw Object.assign(error as Error, {
      path,
      hint: 'Free some space there and run the restore again; finished files are kept.',
    });
  }
  return { at, kind: 'failed', message: `Cannot write it: ${reasonOf(error)}.` };
}

function writePiece({ path, position, sparse, whole }: Piece, chunk: Buffer): string | undefined {
  const flags = O_WRONLY | O_CREAT | O_NOFOLLOW | (whole ? O_EXCL : 0);
  const file = openSync(fsPath(path), flags, creationMode(whole));
  try {
    try {
      (sparse ? writeSparse : writeFully)(file, chunk, position);
      if (whole && sparse) ftruncateSync(file, chunk.length);
      return whole && applyMetadata(path, whole, { file, onlyTime: wasCreatedRight(path, file, whole) });
    } finally {
      closeSync(file);
    }
  } catch (error) {
    if (whole) rmSync(fsPath(path), { force: true });
    throw error;
  }
}

/** Writes each piece only after it has been checked against its hash. */
export function writeBlocks(master: Uint8Array, task: WriteTask): Trouble[] {
  const troubles: Trouble[] = [];
  const bytes = asBuffer(task.bytes);
  let at = 0;
  for (const { start, length, pieces } of task.blocks) {
    let plain: Buffer | undefined;
    try {
      plain = task.sealed ? unseal(master, 'block', bytes.subarray(start, start + length), plainBytes) : bytes;
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    for (const piece of pieces) {
      const ref = Buffer.from(piece.ref, 'latin1');
      const chunk = plain?.subarray(piece.offset, piece.offset + (ref.length > 0 ? lengthAt(ref) : 0));
      try {
        if (!chunk || (ref.length > 0 && !matchesAt(chunk, ref))) troubles.push({ at, kind: 'damage', message: '' });
        else {
          const message = writePiece(piece, chunk);
          if (message) troubles.push({ at, kind: 'metadata', message });
        }
      } catch (error) {
        troubles.push(failed(at, error, piece.path));
      }
      at++;
    }
  }
  release(bytes);
  return troubles;
}

function finishFile({ draft, path, refs, sparse, replace, meta }: Finish): string | undefined {
  const file = openSync(fsPath(draft), O_WRONLY | O_CREAT | O_NOFOLLOW, 0o600);
  let refused: string | undefined;
  try {
    let size = 0;
    for (const ref of eachRef(Buffer.from(refs, 'latin1'))) {
      const end = size + lengthAt(ref);
      if (!sparse && isHoleAt(ref))
        for (let at = size; at < end; at += ZEROS.length) writeFully(file, ZEROS.subarray(0, end - at), at);
      size = end;
    }
    ftruncateSync(file, size);
    refused = applyMetadata(draft, meta, { file });
    // What it replaces is gone at the rename, so a power cut must not find the new one empty.
    if (replace) fsyncSync(file);
  } finally {
    closeSync(file);
  }
  if (!replace && lstatSync(fsPath(path), { throwIfNoEntry: false }))
    throw new Error('something else appeared there meanwhile');
  renameSync(fsPath(draft), fsPath(path));
  return refused;
}

export function finishFiles(files: Finish[]): Trouble[] {
  return files.flatMap((file, at): Trouble[] => {
    try {
      const message = finishFile(file);
      return message ? [{ at, kind: 'metadata', message }] : [];
    } catch (error) {
      return [failed(at, error, file.path)];
    }
  });
}

/** Whether a file on disk holds just these chunks. One that cannot be read does not. */
export function hasContent(path: string, refs: Buffer): boolean {
  let file: number | undefined;
  try {
    file = openSource(path);
    let position = 0;
    for (const ref of eachRef(refs)) {
      const hole = isHoleAt(ref);
      for (const end = position + lengthAt(ref); position < end; ) {
        const chunk = plainBytes.take(hole ? Math.min(end - position, ZEROS.length) : end - position);
        if (readFully(file, chunk, position) < chunk.length || !(hole ? isZeros(chunk) : matchesAt(chunk, ref)))
          return false;
        position += chunk.length;
      }
    }
    return readFully(file, plainBytes.take(1), position) === 0;
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
