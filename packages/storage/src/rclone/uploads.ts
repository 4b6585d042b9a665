import type { StoredObject } from '../contract.js';
import { isStorageFault, StorageError } from '../error.js';
import { isUnfinished } from '../file-names.js';
import type { Attempt } from '../remote/attempt.js';
import type { Ending } from './child.js';
import type { RcloneClient } from './client.js';
import { LEASES } from './lease-times.js';

/** Beside the leases, which is the one place where an append-only rclone deletes. */
const NOTE = /^locks\/upload\.(\d+)\.(.*)$/;
const flat = (key: string): string => key.replaceAll('/', '_');

export const isNote = (key: string): boolean => NOTE.test(key);

/**
 * Keeps unfinished objects out of sight. rclone cannot rename, and on many remotes an upload grows under its final name.
 * So a note with the key and the full size is written first, and removed last. An object that is shorter than its note
 * says is unfinished, for every machine, and one that is short with no note is damaged.
 */
export class Uploads {
  readonly #client: RcloneClient;
  readonly #location: string;
  /** Our own notes that are still there, by key. */
  readonly #notes = new Map<string, string>();
  /** For each listing under way, the notes that it must heed. */
  readonly #watches = new Set<Set<string>>();
  readonly #turns = new Map<string, Promise<unknown>>();
  /** The end of the rclone that was last sent a key, where it was lost in the middle. */
  readonly #cutOff = new Map<string, Promise<Ending>>();

  constructor(client: RcloneClient, location: string) {
    this.#client = client;
    this.#location = location;
  }

  /** Two uploads of one key would write into one file, so they take turns. */
  async put(key: string, data: Uint8Array, attempt: Attempt): Promise<void> {
    while (this.#turns.has(key)) await attempt.excuse(this.#turns.get(key)!);
    const putting = this.#put(key, data, attempt).finally(() => this.#turns.delete(key));
    this.#turns.set(
      key,
      putting.catch(() => {}),
    );
    await putting;
  }

  /** Runs a listing, and sets apart what a sweep may remove: unfinished objects, and notes that hide nothing. */
  async sift(
    folder: string,
    list: () => Promise<StoredObject[]>,
    attempt: Attempt,
  ): Promise<{ objects: StoredObject[]; unfinished: StoredObject[] }> {
    const notes = new Set(this.#notes.values());
    const look = async (): Promise<void> => {
      for (const { name } of (await this.#client.names(LEASES, attempt)).files) notes.add(LEASES + name);
    };
    this.#watches.add(notes);
    // Before and after, since another machine's upload may end or begin meanwhile.
    const [listed] = await Promise.all([list(), look()]).finally(() => this.#watches.delete(notes));
    if (listed.length > 0) await look();

    const noted = new Map<string, { note: string; size: number }>();
    for (const note of notes) {
      const [, size, name] = NOTE.exec(note) ?? [];
      if (name?.startsWith(flat(folder))) noted.set(name, { note, size: Number(size) });
    }
    const objects: StoredObject[] = [];
    const unfinished: StoredObject[] = [];
    for (const object of listed) {
      const isShort = object.size < (noted.get(flat(object.key))?.size ?? 0);
      (isShort || isUnfinished(object.key) ? unfinished : objects).push(object);
    }
    // The note of an unfinished object must outlast it, so it is left for the next sweep.
    for (const { key } of unfinished) noted.delete(flat(key));
    for (const { note } of noted.values()) unfinished.push({ key: note, size: 0, modified: 0 });
    return { objects, unfinished };
  }

  /** Removes what our own failed uploads have left. */
  async tidy(attempt: Attempt): Promise<void> {
    await Promise.allSettled(
      [...this.#notes].map(async ([key, note]) => {
        await this.#turns.get(key);
        if (this.#cutOff.has(key)) return;
        const size = await this.#client.sizeOf(key, attempt);
        if (size !== undefined && size < Number(NOTE.exec(note)![1])) await this.#client.remove(key, attempt);
        await this.#client.remove(note, attempt);
      }),
    );
  }

  async #put(key: string, data: Uint8Array, attempt: Attempt): Promise<void> {
    // A lease is all in its name.
    if (key.startsWith(LEASES)) return this.#writeName(key, data, attempt);
    await this.#awaitLastWriter(key, attempt);
    // Writing over a whole object would put it at risk, and an append-only rclone refuses to.
    if (!(await this.#holds(key, data, attempt))) {
      if (data.length > 0) await this.#announce(key, data.length, attempt);
      const { connection } = this.#client;
      await this.#client.write(key, data, attempt).catch((error: unknown) => {
        if (connection.isLost) this.#cutOff.set(key, connection.child.ended);
        throw error;
      });
    }
    const note = this.#notes.get(key);
    if (note) await this.#client.remove(note, attempt);
    this.#notes.delete(key);
  }

  #announce(key: string, size: number, attempt: Attempt): Promise<void> {
    const note = `${LEASES}upload.${size}.${flat(key)}`;
    this.#notes.set(key, note);
    for (const watch of this.#watches) watch.add(note);
    return this.#writeName(note, new Uint8Array(0), attempt);
  }

  /**
   * When rclone finds an upload broken, it removes the file of that name. Behind a dead line it may find that out hours
   * later, and would then remove the whole object that a second try had put there.
   */
  async #awaitLastWriter(key: string, attempt: Attempt): Promise<void> {
    const ended = this.#cutOff.get(key);
    if (ended && (await attempt.excuse(ended)).mayLinger) {
      throw new StorageError('failed', `The line to ${this.#location} was lost in the middle of writing ${key}.`, {
        hint: 'Run the command again. It carries on from what was stored whole.',
      });
    }
    this.#cutOff.delete(key);
  }

  async #holds(key: string, data: Uint8Array, attempt: Attempt): Promise<boolean> {
    if (Number((await this.#client.head(key, attempt))?.['content-length']) !== data.length) return false;
    return this.#client.read(key, undefined, attempt).then(
      (present) => present.equals(data),
      (error: unknown) => (isStorageFault(error, 'not-found') ? false : Promise.reject(error)),
    );
  }

  /** Writes a file whose name is all that counts, so that one which is there already will do. */
  async #writeName(key: string, data: Uint8Array, attempt: Attempt): Promise<void> {
    await this.#client.write(key, data, attempt).catch(async (error: unknown) => {
      if (!isStorageFault(error, 'denied') || !(await this.#client.head(key, attempt))) throw error;
    });
  }
}
