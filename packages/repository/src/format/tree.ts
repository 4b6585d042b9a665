import { compareNames, damaged } from '@holdfast/system';
import { type Entry, readEntry } from './entry.js';
import { RecordReader } from './record.js';

/** Enough for one file of 20 TB. */
const MAX_ENTRY_BYTES = 2 ** 30;
const MAX_PREFIX_BYTES = 5;

/** Steps through the entries of a whole tree, without decoding them. */
class RawEntries {
  start = 0;
  end = 0;
  readonly #reader: RecordReader;

  constructor(tree: Buffer) {
    this.#reader = new RecordReader(tree);
    this.next();
  }

  get done(): boolean {
    return this.start === this.end;
  }

  next(): void {
    const reader = this.#reader;
    this.start = reader.at = this.end;
    if (reader.at < reader.end) this.end = reader.varint() + reader.at;
    if (this.end > reader.end) throw damaged('A folder listing is cut short.');
  }

  decode(): Entry | undefined {
    return this.done ? undefined : readEntry(this.#reader.buffer, this.#reader.at, this.end);
  }
}

/** The entries of each of two whole trees that the other lacks or has in another form. No others are decoded. */
export function differingEntries(before: Buffer, after: Buffer): [Entry[], Entry[]] {
  const [a, b] = [new RawEntries(before), new RawEntries(after)];
  const [left, came]: [Entry[], Entry[]] = [[], []];
  while (!a.done || !b.done) {
    let same = a.end - a.start === b.end - b.start;
    for (let at = a.start, other = b.start; same && at < a.end; ) same = before[at++] === after[other++];
    const old = same ? undefined : a.decode();
    const now = same ? undefined : b.decode();
    const order = same ? 0 : old && now ? compareNames(old.name, now.name) : old ? -1 : 1;
    if (order <= 0) a.next();
    if (order >= 0) b.next();
    if (old && order <= 0) left.push(old);
    if (now && order >= 0) came.push(now);
  }
  return [left, came];
}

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
