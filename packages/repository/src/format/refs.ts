import { hash } from 'node:crypto';
import { ID_BYTES, REF_BYTES } from '@holdfast/catalog';

// Content is a run of references, each a chunk's SHA-256 and its length. An id of zeros stands for that many zero bytes.

export { ID_BYTES, REF_BYTES };

export const NO_REFS: Buffer = Buffer.alloc(0);

export function refTo(chunk: Uint8Array): Buffer {
  const ref = Buffer.allocUnsafe(REF_BYTES);
  ref.write(hash('sha256', chunk, 'binary'), 'latin1');
  ref.writeUInt32LE(chunk.length, ID_BYTES);
  return ref;
}

export function holeRef(length: number): Buffer {
  const ref = Buffer.alloc(REF_BYTES);
  ref.writeUInt32LE(length, ID_BYTES);
  return ref;
}

export function lengthAt(refs: Buffer, at = 0): number {
  return refs.readUInt32LE(at + ID_BYTES);
}

export function idAt(refs: Buffer, at = 0): Buffer {
  return refs.subarray(at, at + ID_BYTES);
}

export function isHoleAt(refs: Buffer, at = 0): boolean {
  for (let byte = at; byte < at + ID_BYTES; byte++) if (refs[byte] !== 0) return false;
  return true;
}

export function matchesAt(chunk: Uint8Array, refs: Buffer, at = 0): boolean {
  return (
    chunk.length === lengthAt(refs, at) &&
    hash('sha256', chunk, 'binary') === refs.toString('latin1', at, at + ID_BYTES)
  );
}

export function totalLength(refs: Buffer, start = 0, end = refs.length): number {
  let total = 0;
  for (let at = start; at < end; at += REF_BYTES) total += lengthAt(refs, at);
  return total;
}

export function* eachRef(refs: Buffer): Generator<Buffer> {
  for (let at = 0; at < refs.length; at += REF_BYTES) yield refs.subarray(at, at + REF_BYTES);
}

const ZEROS = Buffer.alloc(64 * 1024);

export function isZeros(data: Buffer): boolean {
  if (data[0] !== 0) return false;
  for (let at = 0; at < data.length; at += ZEROS.length) {
    const length = Math.min(ZEROS.length, data.length - at);
    if (ZEROS.compare(data, at, at + length, 0, length) !== 0) return false;
  }
  return true;
}

/** Bytes that crossed from another thread arrive as a plain `Uint8Array`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
