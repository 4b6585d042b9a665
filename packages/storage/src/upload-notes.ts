import { hash } from 'node:crypto';
import { type ByteRange, LEASES, type StoredObject } from './contract.js';
import { isStorageFault } from './error.js';

// Where an upload grows under its final name, a note with its key and full size is written first, and removed last. Notes
// lie beside the leases, which is the one place where an append-only destination deletes.

const NOTE = /^locks\/upload\.(\d+)\.(.*)$/;
/** An object is named by its hash, and a pin by the start of it. */
const HASH = /[/.]([0-9a-f]{64}|[0-9a-f]{16})$/;
/** Their objects are empty, and so are never cut off. */
const NAMES_ONLY = /^(roll|copied)\//;

const flat = (key: string): string => key.replaceAll('/', '_');

export const noteFor = (key: string, size: number): string => `${LEASES}upload.${size}.${flat(key)}`;
export const isNote = (key: string): boolean => NOTE.test(key);
export const sizeNoted = (note: string): number => Number(NOTE.exec(note)![1]);

type Read = (key: string, range?: ByteRange) => Promise<Buffer>;

export interface Sifted {
  objects: StoredObject[];
  /** What a sweep may remove: objects that were cut off, and notes that hide nothing. */
  unfinished: StoredObject[];
}

/**
 * Tells which objects are shorter than a note says. Any client can write a note, and a false one would have a prune sweep
 * away what that client may not delete. So an object that has the hash in its name is whole, whatever is noted.
 */
export class NoteJudge {
  readonly #verdicts = new Map<string, boolean>();

  /** `own` holds the keys that this process is writing. */
  async sift(
    folder: string,
    listed: readonly StoredObject[],
    notes: Iterable<string>,
    read: Read,
    own?: { has(key: string): boolean },
  ): Promise<Sifted> {
    const noted = new Map<string, string[]>();
    for (const note of notes) {
      const name = NOTE.exec(note)?.[2];
      if (name?.startsWith(flat(folder))) noted.set(name, [...(noted.get(name) ?? []), note]);
    }
    const sifted: Sifted = { objects: [], unfinished: [] };
    for (const object of listed) {
      const { key, size } = object;
      const isShort = !NAMES_ONLY.test(key) && noted.get(flat(key))?.some((note) => size < sizeNoted(note));
      const isWhole = !isShort || (!own?.has(key) && (await this.#isWhole(object, read)));
      if (isWhole) sifted.objects.push(object);
      else {
        // Its note must outlast it, and so is left for the next sweep.
        noted.delete(flat(key));
        if (isWhole === false) sifted.unfinished.push(object);
      }
    }
    for (const key of [...noted.values()].flat()) sifted.unfinished.push({ key, size: 0, modified: 0 });
    return sifted;
  }

  /** Nothing if it cannot be read, as while it grows. Then it is neither shown nor swept. */
  async #isWhole({ key, size }: StoredObject, read: Read): Promise<boolean | undefined> {
    const name = HASH.exec(key)?.[1];
    if (!name || size < 4) return false;
    const known = this.#verdicts.get(`${size} ${key}`);
    if (known !== undefined) return known;
    try {
      // A pack ends with the length of its table of contents, which spares downloading nearly all that were cut off.
      const ending = key.startsWith('packs/') ? await read(key, { offset: size - 4, length: 4 }) : Buffer.alloc(4);
      if (ending.length !== 4) return undefined;
      const bytes = ending.readUInt32LE() < size ? await read(key) : undefined;
      if (bytes && bytes.length !== size) return undefined;
      const isWhole = bytes !== undefined && hash('sha256', bytes, 'hex').startsWith(name);
      this.#verdicts.set(`${size} ${key}`, isWhole);
      return isWhole;
    } catch (error) {
      if (isStorageFault(error, 'not-found') || isStorageFault(error, 'transient')) return undefined;
      throw error;
    }
  }
}
