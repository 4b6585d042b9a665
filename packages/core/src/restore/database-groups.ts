import { readdirSync } from 'node:fs';
import { basename, dirname, posix } from 'node:path';
import { ContentReader, type Entry, Flag, findEntry, walkFolder } from '@holdfast/repository';
import { fsPath, isDamage, textOfLatin1 } from '@holdfast/system';
import {
  HEADER_BYTES,
  isDatabaseFile,
  isText,
  isWholePages,
  mayBeDatabase,
  SIDE_SUFFIXES,
} from '../source/database-header.js';
import { hasSideMagic, isSideOfDatabase, mayBeDatabaseFile, SIDE_NAME, sideFilesOf } from '../source/side-files.js';
import { lookAt } from './folders.js';
import type { Item, RestoreRun } from './run.js';

/** A database to restore, then the side files that the snapshot holds for it. */
export type Group = [Item, ...Item[]];

const KEPT_FOLDERS = 1024;

const STRAY =
  'Not restored: a side file without its own database can undo commits. Restore the database, or read this with `holdfast cat`.';

/** Two named paths may land side by side, and one path may land twice. */
const keyOf = ({ path, treePath }: Pick<Item, 'path' | 'treePath'>): string => `${path}\0${treePath}`;

function cached<T>(cache: Map<string, T>, key: string, load: () => T): T {
  if (!cache.has(key)) {
    if (cache.size === KEPT_FOLDERS) cache.clear();
    cache.set(key, load());
  }
  return cache.get(key)!;
}

/**
 * Picks out the databases that cannot be written like any file: those that replace one, meet side files, or bring their
 * own. One that is encrypted, or stored raw or with `--no-sqlite`, has no flag, and only a file of whole pages pays for
 * the search. A side file that goes with no database is not restored.
 */
export class GroupFinder {
  readonly #run: RestoreRun;
  readonly #reader: ContentReader;
  readonly #stored = new Map<string, Promise<Map<string, Entry>>>();
  readonly #onDisk = new Map<string, Set<string>>();
  /** Side files that went with their database, which the walk may reach only in its next window. */
  readonly #claimed = new Set<string>();

  constructor(run: RestoreRun) {
    this.#run = run;
    this.#reader = new ContentReader(run.repository, run.options.signal);
  }

  async split(items: readonly Item[]): Promise<{ groups: Group[]; others: Item[] }> {
    const groups: Group[] = [];
    const sides = new Set(items.filter(({ entry }) => SIDE_NAME.test(entry.name)));
    const withSides = new Set([...sides].map(({ path }) => path.replace(SIDE_NAME, '')));
    const taken = new Set<Item>();
    for (const item of items) {
      const { entry, existing, path } = item;
      const possible =
        entry.flags & Flag.database || isWholePages(entry.size) || isWholePages(existing?.size) || withSides.has(path);
      if (!possible || entry.type !== 'file' || this.#claimed.has(keyOf(item))) continue;
      const group = await this.#guarded(item, () => this.#groupOf(item));
      if (group) groups.push(group);
      if (group || item.outcome) taken.add(item);
    }
    for (const item of sides) {
      if (taken.has(item)) continue;
      const claimed = this.#claimed.delete(keyOf(item));
      if (!claimed && (await this.#guarded(item, () => this.#isStray(item)))) this.#run.keep(item, STRAY);
      if (claimed || item.outcome) taken.add(item);
    }
    return { groups, others: items.filter((item) => !taken.has(item)) };
  }

  async #guarded<T>(item: Item, look: () => Promise<T>): Promise<T | undefined> {
    try {
      return await look();
    } catch (error) {
      if (isDamage(error)) this.#run.damage(item.treePath, 'the listing of its folder');
      else this.#run.cannot('examine', item.path, error);
      item.outcome = 'left';
      return undefined;
    }
  }

  async #groupOf(item: Item): Promise<Group | undefined> {
    const { entry, existing, path, treePath } = item;
    const stored = await cached(this.#stored, posix.dirname(treePath), () => this.#readStored(item));
    const sides = SIDE_SUFFIXES.filter((suffix) => stored.has(entry.name + suffix)).map((suffix) => ({
      entry: stored.get(entry.name + suffix)!,
      treePath: treePath + suffix,
      path: path + suffix,
      existing: lookAt(path + suffix),
    }));
    if (entry.flags & Flag.database) {
      // The stored file is whole. A log that a snapshot holds beside it is from another instant, and would harm it.
      for (const side of sides) if (!isText(await this.#headOf(side.entry))) this.#claimed.add(keyOf(side));
      return existing || sideFilesOf(path).length > 0 ? [item] : undefined;
    }
    if (!(existing?.isFile() && isDatabaseFile(path)) && !(await this.#needsCare(item, sides))) return undefined;
    for (const side of sides) this.#claimed.add(keyOf(side));
    return [item, ...sides];
  }

  /** Whether a file with side files, stored or on the disk, is a database or replaces one. */
  async #needsCare({ entry, path }: Item, sides: readonly Item[]): Promise<boolean> {
    const near = cached(this.#onDisk, dirname(path), () => readSideNames(dirname(path)));
    const live = SIDE_SUFFIXES.filter((suffix) => near.has(basename(path) + suffix));
    if (sides.length + live.length === 0) return false;
    if (live.some((suffix) => isSideOfDatabase(path + suffix))) return true;
    for (const side of sides) if (hasSideMagic(side.path, await this.#headOf(side.entry))) return true;
    return mayBeDatabase(entry.size, await this.#headOf(entry));
  }

  /** Whether something that no database has claimed is a side file all the same, or would take the place of one. */
  async #isStray({ entry, path, treePath }: Item): Promise<boolean> {
    if (isSideOfDatabase(path) || mayBeDatabaseFile(path.replace(SIDE_NAME, ''))) return true;
    if (entry.type !== 'file') return false;
    const head = await this.#headOf(entry);
    if (hasSideMagic(path, head)) return true;
    if (isText(head) || entry.name.replace(SIDE_NAME, '') === '') return false;
    const owner = (await findEntry(this.#run.repository, this.#run.snapshot, treePath.replace(SIDE_NAME, '')))?.entry;
    return owner?.type === 'file' && mayBeDatabase(owner.size, await this.#headOf(owner));
  }

  async #readStored({ treePath }: Item): Promise<Map<string, Entry>> {
    const { repository, snapshot } = this.#run;
    const folder = (await findEntry(repository, snapshot, posix.dirname(treePath)))!;
    const sides = new Map<string, Entry>();
    for await (const { entry } of walkFolder(repository, folder, { recursive: false }))
      if (entry.type === 'file' && SIDE_NAME.test(entry.name)) sides.set(entry.name, entry);
    return sides;
  }

  /** Empty where it is lost. Such a file may still be a database, and its side files must then be left out with it. */
  async #headOf({ content }: Entry): Promise<Buffer> {
    try {
      for await (const head of this.#reader.read(content, { offset: 0, length: HEADER_BYTES })) return head;
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    return Buffer.alloc(0);
  }
}

function readSideNames(folder: string): Set<string> {
  try {
    const names = readdirSync(fsPath(folder), 'latin1');
    return new Set(names.filter((name) => SIDE_NAME.test(name)).map(textOfLatin1));
  } catch {
    // In a dry run the folder may not exist.
    return new Set();
  }
}
