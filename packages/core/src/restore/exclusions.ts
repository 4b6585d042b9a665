import { join } from 'node:path';
import type { Entry, Repository, Snapshot } from '@holdfast/repository';
import { ContentReader, findChild } from '@holdfast/repository';
import { childPath, decodeText, matcherFor, nestedRules, rulesAt, segmentsOf } from '@holdfast/system';
import { CACHE_TAG, IGNORE_FILE, isCacheTag, MAX_IGNORE_BYTES } from '../source/list-folder.js';
import { readHead } from '../source/open-source.js';

/** What a folder says about its own backup. */
export interface Marks {
  ignore?: string | undefined;
  cache?: boolean | undefined;
}

function toMarks(ignore: Buffer | undefined, tag: Buffer | undefined): Marks {
  const cache = isCacheTag(tag);
  try {
    return { cache, ignore: ignore && ignore.length <= MAX_IGNORE_BYTES ? decodeText(ignore) : undefined };
  } catch {
    // A backup does not apply such a file either.
    return { cache };
  }
}

const MARK_FILES = [IGNORE_FILE, CACHE_TAG];

export function marksOnDisk(folder: string): Marks {
  const [ignore, tag] = MARK_FILES.map((name) => {
    try {
      return readHead(join(folder, name), MAX_IGNORE_BYTES + 1);
    } catch {
      return undefined;
    }
  });
  return toMarks(ignore, tag);
}

export async function marksStored(repository: Repository, folder: Entry, signal?: AbortSignal): Promise<Marks> {
  const read = async (name: string): Promise<Buffer | undefined> => {
    const entry = await findChild(repository, folder, name, false);
    if (entry?.type !== 'file' || entry.size === 0) return undefined;
    const range = { offset: 0, length: Math.min(entry.size, MAX_IGNORE_BYTES + 1) };
    const pieces: Buffer[] = [];
    for await (const piece of new ContentReader(repository, signal).read(entry.content, range))
      pieces.push(Buffer.from(piece));
    return Buffer.concat(pieces);
  };
  return toMarks(await read(IGNORE_FILE), await read(CACHE_TAG));
}

interface RuleSet {
  source: string;
  /** With the ignore files as the snapshot has them, or as they lay on the disk before the restore. */
  view: 'stored' | 'disk';
  rules: readonly string[];
}

/** What a backup leaves out of one folder: as the snapshot's backup did, or as the next one would. */
export class Exclusions {
  readonly #snapshot: Snapshot;
  readonly #treePath: string;
  readonly #sets: readonly RuleSet[];
  /** It is a cache, or is left out itself. */
  readonly #all: boolean;
  #matchers: ReturnType<typeof matcherFor>[] | undefined;

  /** Without more, this stands above the root. */
  constructor(snapshot: Snapshot, treePath = '', sets: readonly RuleSet[] = [], all = false) {
    this.#snapshot = snapshot;
    this.#treePath = treePath;
    this.#sets = sets;
    this.#all = all;
  }

  has(name: string, isFolder: boolean): boolean {
    return this.#all || this.#sets.some((_, at) => this.#matches(at, childPath(this.#treePath, name), isFolder));
  }

  /** Those of a folder in this one. */
  inside(treePath: string, disk: Marks, stored: Marks = {}): Exclusions {
    const { sources, excludes = [], wildPaths = false, excludeCaches = false, oneFileSystem } = this.#snapshot;
    let sets = this.#all ? [] : this.#sets.filter((_, at) => !this.#matches(at, treePath, true));
    let all = this.#all || sets.length < this.#sets.length;
    if (sources.includes(treePath)) {
      // A source inside another goes on under the outer one's rules, unless those would not have reached it.
      const views = (['stored', 'disk'] as const).filter(
        (one) => oneFileSystem || !sets.some(({ view }) => view === one),
      );
      sets = [
        ...sets,
        ...views.map((view) => ({ source: treePath, view, rules: rulesAt(treePath, excludes, wildPaths) })),
      ];
      all = false;
    }
    const withIgnoreFile = (set: RuleSet): RuleSet => {
      // An ignore file that excludes itself is not in the snapshot.
      const text = set.view === 'stored' ? (stored.ignore ?? disk.ignore) : disk.ignore;
      const depth = segmentsOf(treePath).length - segmentsOf(set.source).length;
      return text === undefined ? set : { ...set, rules: [...set.rules, ...nestedRules(text, depth)] };
    };
    all ||= excludeCaches && sets.length > 0 && Boolean(disk.cache || stored.cache);
    return new Exclusions(this.#snapshot, treePath, sets.map(withIgnoreFile), all);
  }

  #matches(at: number, treePath: string, isFolder: boolean): boolean {
    const { source } = this.#sets[at]!;
    this.#matchers ??= this.#sets.map(({ rules }) => matcherFor(rules));
    return this.#matchers[at]!(treePath.slice(source === '/' ? 1 : source.length + 1), isFolder) !== undefined;
  }
}
