import { MAX_PLAIN_BYTES, packKey, unlessUnreadable } from '@holdfast/repository';
import type { GetOptions, Storage } from '@holdfast/storage';

/** No pack comes near this size, so whatever lies beyond it is not worth the memory. */
export const MAX_PACK_BYTES = 2 * MAX_PLAIN_BYTES;
const PIECE_BYTES = 256 * 1024;

/** As much of a pack as can be read. Zeros stand for the pieces that lie on bad sectors. */
export async function readPack(
  storage: Storage,
  id: string,
  size: number,
  options: Omit<GetOptions, 'range'>,
): Promise<Buffer> {
  const read = (offset: number, length: number): Promise<Buffer | undefined> =>
    unlessUnreadable(storage.get(packKey(id), { ...options, range: { offset, length } }));
  const length = Math.min(size, MAX_PACK_BYTES);
  const whole = length > 0 ? await read(0, length) : undefined;
  if (whole) return whole;
  const patched = Buffer.alloc(length);
  for (let offset = 0; offset < length; offset += PIECE_BYTES) (await read(offset, PIECE_BYTES))?.copy(patched, offset);
  return patched;
}
