import { sharedPages } from '@holdfast/system';
import { ID_BYTES } from '../format/refs.js';

const BUCKETS = 2 ** 14;
const WAYS = 8;
const WORDS = ID_BYTES / 4;

/**
 * The chunks that this run took in hand lately, shared by its threads. It covers the time until a chunk's pack is in the
 * catalog. Its size is fixed and old ids fall out, which can at worst store a chunk twice.
 */
export class Claims {
  readonly memory: SharedArrayBuffer;
  readonly #locks: Int32Array;
  readonly #counts: Uint32Array;
  readonly #ids: Int32Array;

  constructor(memory = sharedPages(BUCKETS * (8 + WAYS * ID_BYTES)).buffer) {
    this.memory = memory;
    this.#locks = new Int32Array(memory, 0, BUCKETS);
    this.#counts = new Uint32Array(memory, BUCKETS * 4, BUCKETS);
    this.#ids = new Int32Array(memory, BUCKETS * 8, BUCKETS * WAYS * WORDS);
  }

  /** True for the first to ask, who must then see that the chunk is stored. */
  claim(ref: Buffer): boolean {
    const bucket = ref.readUInt16LE(4) % BUCKETS;
    while (Atomics.compareExchange(this.#locks, bucket, 0, 1) !== 0);
    const count = this.#counts[bucket]!;
    let found = false;
    for (let way = 0; way < Math.min(count, WAYS) && !found; way++) {
      const slot = (way * BUCKETS + bucket) * WORDS;
      found = true;
      for (let word = 0; word < WORDS && found; word++) found = this.#ids[slot + word] === ref.readInt32LE(word * 4);
    }
    if (!found) {
      const slot = ((count % WAYS) * BUCKETS + bucket) * WORDS;
      for (let word = 0; word < WORDS; word++) this.#ids[slot + word] = ref.readInt32LE(word * 4);
      this.#counts[bucket] = count + 1;
    }
    Atomics.store(this.#locks, bucket, 0);
    return !found;
  }
}
