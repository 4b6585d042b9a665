import { decodeEntry, type Entry, outlineEntry, RecordReader, RecordWriter, writeEntry } from '@holdfast/repository';
import { compareNames, textOfLatin1 } from '@holdfast/system';
import { STAMP_LENGTH } from './stamp.js';

export interface CachedFile {
  name: string;
  size: number;
  encoded: string;
  stamp: string;
}

/** Decodes the rest of an entry, which a backup of an unchanged file does not need. */
export const cachedEntry = ({ encoded }: CachedFile): Entry => decodeEntry(Buffer.from(encoded, 'latin1'));

const writer = new RecordWriter(4096);

export function encodedText(entry: Entry): string {
  writer.length = 0;
  writeEntry(writer, entry);
  return writer.view().toString('latin1');
}

/** A row of the stat cache: how many entries it has, their stamps, then the entries as a tree holds them. */
export function encodeCachedPage(stamps: string, entries: string): Buffer {
  const data = Buffer.allocUnsafe(4 + stamps.length + entries.length);
  data.writeUInt32LE(stamps.length / STAMP_LENGTH);
  data.write(stamps, 4, 'latin1');
  data.write(entries, 4 + stamps.length, 'latin1');
  return data;
}

/** What the last backup saw. Names must be asked for in order. */
export class CachedPage {
  readonly #files: CachedFile[] = [];
  #next = 0;

  constructor(rows: readonly { data: Buffer }[]) {
    for (const { data } of rows) {
      const count = data.readUInt32LE(0);
      const text = data.toString('latin1');
      const reader = new RecordReader(data, 4 + count * STAMP_LENGTH);
      for (let stampAt = 4; reader.at < data.length; stampAt += STAMP_LENGTH) {
        const start = reader.at;
        const end = reader.varint() + reader.at;
        const { nameStart, nameEnd, size } = outlineEntry(data, reader.at, end);
        this.#files.push({
          name: textOfLatin1(text.slice(nameStart, nameEnd)),
          size,
          encoded: text.slice(start, end),
          stamp: text.slice(stampAt, stampAt + STAMP_LENGTH),
        });
        reader.at = end;
      }
    }
  }

  get files(): readonly CachedFile[] {
    return this.#files;
  }

  find(name: string): CachedFile | undefined {
    for (let file = this.#files[this.#next]; file; file = this.#files[++this.#next]) {
      const order = compareNames(file.name, name);
      if (order >= 0) return order === 0 ? file : undefined;
    }
    return undefined;
  }
}
