import { readdirSync } from 'node:fs';
import { basename, dirname, posix } from 'node:path';
import { isDamage } from '../error.js';
import { type Entry, Flag } from '../format/entry.js';
import { fsPath, textOfLatin1 } from '../paths/bytes.js';
import { lookAt } from '../restore/folders.js';
import type { Item, RestoreRun } from '../restore/run.js';
import { findEntry, walkFolder } from '../snapshots/browse.js';
import { ContentReader } from '../snapshots/content.js';
import { HEADER_BYTES, isDatabaseFile, isDatabaseHeader, SIDE_SUFFIXES } from './header.js';
import { SIDE_NAME, sideFilesOf } from './side-files.js';

/** A database to restore, then the side files that the snapshot holds for it. */
export type Group = [Item, ...Item[]];

const SMALLEST_PAGE = 512;
const KEPT_FOLDERS = 1024;

const isWholePages = (size = 0): boolean => size > 0 && size % SMALLEST_PAGE === 0;

function cached<T>(cache: Map<string, T>, key: string, load: () => T): T {
  if (!cache.has(key)) {
    if (cache.size === KEPT_FOLDERS) cache.clear();
    cache.set(key, load());
  }
  return cache.get(key)!;
}

/**
 * Picks out the databases that cannot be written like any file: those that replace one, meet side files, or bring their
 * own. One stored raw or with `--no-sqlite` has no flag, and only a file of whole pages pays for the search.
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
    const others: Item[] = [];
    for (const item of items) {
      const { entry, existing } = item;
      const possible = entry.flags & Flag.database || isWholePages(entry.size) || isWholePages(existing?.size);
      const mayBe = possible && entry.type === 'file' && !this.#claimed.has(item.path);
      const group = mayBe ? await this.#groupOf(item) : undefined;
      if (group) groups.push(group);
      else others.push(item);
    }
    return {
      groups,
      others: this.#claimed.size > 0 ? others.filter(({ path }) => !this.#claimed.delete(path)) : others,
    };
  }

  async #groupOf(item: Item): Promise<Group | undefined> {
    const { entry, existing, path } = item;
    try {
      if (entry.flags & Flag.database) return existing || sideFilesOf(path).length > 0 ? [item] : undefined;
      const stored = await cached(this.#stored, posix.dirname(item.treePath), () => this.#readStored(item));
      const own = SIDE_SUFFIXES.filter((suffix) => stored.has(entry.name + suffix));
      const near = cached(this.#onDisk, dirname(path), () => readSideNames(dirname(path)));
      const hasSides = own.length > 0 || SIDE_SUFFIXES.some((suffix) => near.has(basename(path) + suffix));
      if (!(existing?.isFile() && isDatabaseFile(path)) && !(hasSides && (await this.#isDatabase(entry)))) return;
      const sides = own.map((suffix) => ({
        entry: stored.get(entry.name + suffix)!,
        treePath: item.treePath + suffix,
        path: path + suffix,
        existing: lookAt(path + suffix),
      }));
      for (const side of sides) this.#claimed.add(side.path);
      return [item, ...sides];
    } catch (error) {
      if (isDamage(error)) this.#run.damage(item.treePath, 'the listing of its folder');
      else this.#run.cannot('examine', path, error);
      item.outcome = 'left';
      return [item];
    }
  }

  async #readStored({ treePath }: Item): Promise<Map<string, Entry>> {
    const { repository, snapshot } = this.#run;
    const folder = (await findEntry(repository, snapshot, posix.dirname(treePath)))!;
    const sides = new Map<string, Entry>();
    for await (const { entry } of walkFolder(repository, folder, { recursive: false }))
      if (entry.type === 'file' && SIDE_NAME.test(entry.name)) sides.set(entry.name, entry);
    return sides;
  }

  /** One whose start is lost may be a database, and its side files must then be left out with it. */
  async #isDatabase({ content }: Entry): Promise<boolean> {
    try {
      for await (const head of this.#reader.read(content, { offset: 0, length: HEADER_BYTES }))
        return isDatabaseHeader(head);
      return false;
    } catch (error) {
      if (isDamage(error)) return true;
      throw error;
    }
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
