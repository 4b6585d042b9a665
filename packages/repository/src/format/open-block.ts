import { isDamage, Scratch } from '@holdfast/system';
import { splitBlock } from './pack.js';
import { idAt, refTo } from './refs.js';
import { unseal } from './seal.js';

export interface OpenChunk {
  /** Worked out from the bytes, not taken from a table of contents. */
  ref: Buffer;
  bytes: Buffer;
}

const plain = new Scratch();

/** A block's chunks, or nothing if it is damaged. Their bytes are valid until the next call. */
export function openBlock(master: Uint8Array, sealed: Buffer): OpenChunk[] | undefined {
  try {
    return splitBlock(unseal(master, 'block', sealed, plain)).map((bytes) => ({ ref: refTo(bytes), bytes }));
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

/** Those of a block's chunks that have the given ids, each once, or nothing unless all are there. */
export function pickChunks(chunks: OpenChunk[] | undefined, ids: readonly Buffer[]): OpenChunk[] | undefined {
  const wanted = new Set(ids.map((id) => id.toString('latin1')));
  const picked = chunks?.filter(({ ref }) => wanted.delete(idAt(ref).toString('latin1')));
  return wanted.size === 0 ? picked : undefined;
}
