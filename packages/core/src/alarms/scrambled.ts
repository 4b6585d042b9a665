import type { Repository } from '@holdfast/repository';
import { ContentReader, idAt, isHoleAt, REF_BYTES } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import { isDamage } from '@holdfast/system';

const MAX_KEPT = 2048;
/** Each file that is read may cost a block from the destination. */
const MAX_READ = 12;
const HEAD_BYTES = 1024;
const MIN_HEAD_BYTES = 64;
/** How gzip, zlib, zstd, xz, bzip2, zip, 7z, PNG, JPEG, RIFF and WOFF begin. Their first bytes can look random too. */
const COMPRESSED =
  /^(1f8b08|78(01|5e|9c|da)|28b52ffd|fd377a58|425a68|504b0304|377abcaf|89504e47|ffd8ff|52494646|774f46)/;

/** A file that may have taken the place of another. */
export interface Replacement {
  content: Buffer;
  /** The content that it replaced, asked for once the trees have been compared. */
  replaced: () => Buffer | undefined;
  /** Its name is the other's with an ending added. */
  suffixed: boolean;
}

/** Whether a file begins as ciphertext does: with all byte values equally likely, and no known header. */
function isNoise(head: Buffer): boolean {
  if (head.length < MIN_HEAD_BYTES || COMPRESSED.test(head.toString('hex', 0, 4))) return false;
  const counts = new Uint16Array(256);
  for (const byte of head) counts[byte]!++;
  const expected = head.length / 256;
  // Chi-squared. Random bytes give 255, give or take 23, and text gives thousands.
  return counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0) < 380;
}

/** An even sample of the replacements in a source, from which to tell how many files were encrypted. */
export class Replacements {
  #kept: Replacement[] = [];
  #seen = 0;
  #stride = 1;

  add(replacement: Replacement): void {
    const { content } = replacement;
    if (content.length === 0 || isHoleAt(content) || this.#seen++ % this.#stride !== 0) return;
    if (this.#kept.push(replacement) < MAX_KEPT) return;
    this.#kept = this.#kept.filter((_, at) => at % 2 === 0);
    this.#stride *= 2;
  }

  /**
   * About how many turned to noise. The catalog knows how well each block compressed, which clears most files unread.
   * A block mixes files, so a few of the rest are read. Those that never compressed are read only if there are `many`.
   */
  async scrambled(repository: Repository, many: number, signal: AbortSignal | undefined): Promise<number> {
    const { chunks } = repository.catalog;
    const ratio = (content: Buffer): number => {
      const [place] = chunks.locate(idAt(content));
      const block = place && chunks.block(place.block);
      return block ? block.length / block.rawLength : 0;
    };
    const dense = this.#kept.filter(({ content, replaced }) => replaced()?.length && ratio(content) > 0.5);
    const suspects =
      dense.length * this.#stride >= many
        ? dense
        : dense.filter((one) => one.suffixed || ratio(one.replaced()!) < 0.97);
    const reader = new ContentReader(repository, signal);
    const beginsAsNoise = async (content: Buffer): Promise<boolean> =>
      !isHoleAt(content) && isNoise((await reader.chunk(content.subarray(0, REF_BYTES))).subarray(0, HEAD_BYTES));
    const sampled = Math.min(suspects.length, MAX_READ);
    let found = 0;
    for (let at = 0; at < sampled; at++) {
      const { content, replaced, suffixed } = suspects[Math.floor(((at + 0.5) * suspects.length) / sampled)]!;
      try {
        if ((await beginsAsNoise(content)) && (suffixed || !(await beginsAsNoise(replaced()!)))) found++;
      } catch (error) {
        // Packs in an archive class cannot be read, and the other signs are still to be judged.
        if (error instanceof StorageError) break;
        if (!isDamage(error)) throw error;
      }
    }
    return found && Math.round((found / sampled) * suspects.length * this.#stride);
  }
}
