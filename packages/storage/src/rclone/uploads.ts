import { type ByteRange, isLease, LEASES, type StoredObject } from '../contract.js';
import { isStorageFault, StorageError } from '../error.js';
import { isUnfinished } from '../file-names.js';
import type { Attempt } from '../remote/attempt.js';
import { NoteJudge, noteFor, type Sifted, sizeNoted } from '../upload-notes.js';
import type { Ending } from './child.js';
import type { RcloneClient } from './client.js';

/**
 * Keeps unfinished objects out of sight. rclone cannot rename, and on many remotes an upload grows under its final name.
 * So a note with the key and the full size is written first, and removed last. An object that is shorter than its note
 * says is unfinished, for every machine, and one that is short with no note is damaged.
 */
export class Uploads {
  readonly #client: RcloneClient;
  readonly #location: string;
  readonly #judge = new NoteJudge();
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
  async sift(folder: string, list: () => Promise<StoredObject[]>, attempt: Attempt): Promise<Sifted> {
    const notes = new Set(this.#notes.values());
    const look = async (): Promise<void> => {
      for (const { name } of (await this.#client.names(LEASES, attempt)).files) notes.add(LEASES + name);
    };
    this.#watches.add(notes);
    // Before and after, since another machine's upload may end or begin meanwhile.
    const [listed] = await Promise.all([list(), look()]).finally(() => this.#watches.delete(notes));
    if (listed.length > 0) await look();

    const read = (key: string, range?: ByteRange): Promise<Buffer> => this.#client.read(key, range, attempt);
    const named = listed.filter(({ key }) => !isUnfinished(key));
    const { objects, unfinished } = await this.#judge.sift(folder, named, notes, read, this.#notes);
    return { objects, unfinished: unfinished.concat(listed.filter(({ key }) => isUnfinished(key))) };
  }

  /** Removes what our own failed uploads have left. */
  async tidy(attempt: Attempt): Promise<void> {
    await Promise.allSettled(
      [...this.#notes].map(async ([key, note]) => {
        await this.#turns.get(key);
        if (this.#cutOff.has(key)) return;
        const size = await this.#client.sizeOf(key, attempt);
        if (size !== undefined && size < sizeNoted(note)) await this.#client.remove(key, attempt);
        await this.#client.remove(note, attempt);
      }),
    );
  }

  async #put(key: string, data: Uint8Array, attempt: Attempt): Promise<void> {
    // A lease is all in its name.
    if (isLease(key)) return this.#writeName(key, data, attempt);
    await this.#awaitLastWriter(key, attempt);
    // Writing over a whole object would put it at risk, and an append-only rclone refuses to.
    if (!(await this.#holds(key, data, attempt))) {
      const isResend = this.#notes.has(key);
      if (data.length > 0) await this.#announce(key, data.length, attempt);
      const { connection } = this.#client;
      await this.#client.write(key, data, attempt).catch((error: unknown) => {
        if (connection.isLost) this.#cutOff.set(key, connection.child.ended);
        if (!(isResend && isStorageFault(error, 'denied'))) throw error;
        const message = `The upload of ${key} to ${this.#location} was cut off, and the destination refuses to replace what arrived.`;
        const hint = 'Run the command again. What arrived is a harmless leftover, which the next prune removes.';
        throw new StorageError('denied', message, { hint, cause: error });
      });
    }
    const note = this.#notes.get(key);
    if (note) await this.#client.remove(note, attempt);
    this.#notes.delete(key);
  }

  #announce(key: string, size: number, attempt: Attempt): Promise<void> {
    const note = noteFor(key, size);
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
