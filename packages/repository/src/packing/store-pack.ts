import { crc32 } from 'node:zlib';
import { isDamage } from '@holdfast/system';
import { packKey } from '../format/layout.js';
import { miscomputed } from '../format/miscomputed.js';
import { decodeToc, LENGTH_BYTES, type Toc } from '../format/pack.js';
import { putObject, type UploadOptions } from '../objects/objects.js';
import type { Repository } from '../opening/repository.js';
import { SliceSums } from '../parity/slice-sums.js';

export interface FinishedPack {
  id: string;
  bytes: Buffer;
  toc: Buffer;
  /** Of each block and its references, and then of the ending, as they were when they were found right. */
  checksum: number;
}

export const blockChecksum = (sealed: Buffer, refs: Buffer): number => crc32(refs, crc32(sealed));

/** The factor is odd, so a change in any one block's checksum changes the result. */
export const addToChecksum = (checksum: number, block: number): number => (Math.imul(checksum, 31) + block) >>> 0;

/** What a pack holds, unless it or its table of contents has changed while it waited in memory. */
function contentsIfUnchanged({ bytes, toc, checksum }: FinishedPack, sums?: SliceSums): Toc | undefined {
  try {
    const contents = decodeToc(toc);
    const last = contents.blocks.at(-1);
    let blocks = 0;
    for (const { offset, length, refs } of contents.blocks) {
      if (offset + length > bytes.length || offset < LENGTH_BYTES) return undefined;
      if (bytes.readUInt32LE(offset - LENGTH_BYTES) !== length) return undefined;
      const end = offset + length;
      const block = sums ? crc32(refs, sums.of(offset, end)) : blockChecksum(bytes.subarray(offset, end), refs);
      blocks = addToChecksum(blocks, block);
    }
    return last && crc32(bytes.subarray(last.offset + last.length), blocks) === checksum ? contents : undefined;
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

/** Uploads a pack, and records it in the catalog once it is durable. `forParity` has it give the sums that parity needs. */
export async function storePack(
  repository: Repository,
  pack: FinishedPack,
  options: UploadOptions,
  forParity = false,
): Promise<SliceSums | undefined> {
  const { storage, catalog, trees } = repository;
  const { id, bytes } = pack;
  if (!contentsIfUnchanged(pack)) throw miscomputed('A pack');
  await putObject(repository, packKey(id), bytes, { ...options, sha256: id });
  // On a slow line, the upload is where a pack waits longest.
  const sums = forParity ? new SliceSums(bytes) : undefined;
  const contents = contentsIfUnchanged(pack, sums);
  if (!contents) {
    await storage.delete(packKey(id)).catch(() => {});
    throw miscomputed('A pack');
  }
  if (contents.kind === 'tree') trees.cache.keep(id, bytes);
  catalog.packs.add({ id, size: bytes.length, modified: null, sound: 1, indexFile: null }, contents);
  return sums;
}
