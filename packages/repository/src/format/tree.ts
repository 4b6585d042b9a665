import { damaged } from '@holdfast/system';
import { type Entry, readEntry } from './entry.js';
import { RecordReader } from './record.js';

/** Enough for one file of 20 TB. */
const MAX_ENTRY_BYTES = 2 ** 30;
const MAX_PREFIX_BYTES = 5;

/** Decodes a tree from its chunks, which may be cut anywhere. */
export class TreeDecoder {
  #held: Buffer[] = [];
  #heldBytes = 0;
  #wanted = 0;

  /** Gives the entries that this chunk completes. */
  push(chunk: Buffer): Entry[] {
    this.#held.push(chunk);
    this.#heldBytes += chunk.length;
    if (this.#heldBytes < this.#wanted) return [];
    const buffer = this.#held.length === 1 ? chunk : Buffer.concat(this.#held);
    const entries: Entry[] = [];
    const reader = new RecordReader(buffer);
    let start = 0;
    this.#wanted = 0;
    while (start < buffer.length) {
      if (buffer.length - start < MAX_PREFIX_BYTES && buffer.subarray(start).every((byte) => byte >= 0x80)) break;
      const length = reader.varint();
      if (length > MAX_ENTRY_BYTES) throw damaged('A folder entry is impossibly long.');
      const end = reader.at + length;
      if (end > buffer.length) {
        this.#wanted = end - start;
        break;
      }
      entries.push(readEntry(buffer, reader.at, end));
      start = reader.at = end;
    }
    this.#heldBytes = buffer.length - start;
    this.#held = this.#heldBytes > 0 ? [buffer.subarray(start)] : [];
    return entries;
  }

  end(): void {
    if (this.#heldBytes > 0) throw damaged('A folder listing is cut short.');
  }
}
