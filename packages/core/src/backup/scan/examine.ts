import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { errnoOf } from '../../error.js';
import { blankEntry, type Entry, Flag } from '../../format/entry.js';
import { diskOf, isListedMountPoint, isMountPoint, NO_DISK } from '../../machine/mounts.js';
import { identityOf } from '../../machine/own-folders.js';
import { fsPath } from '../../paths/bytes.js';
import { matcherFor, rulesAt } from '../../paths/patterns.js';
import { childPath, isWindows, sourcePath } from '../../paths/tree-path.js';
import { realPath } from '../sources.js';
import type { ScanContext } from './context.js';
import { addAttributes, entryOf, typeOf } from './describe.js';
import type { Place } from './jobs.js';

export type Examined =
  | { kind: 'leaf'; path: string; stat: BigIntStats }
  /** `place` is absent where the folder is stored empty, as a mount point is. */
  | { kind: 'folder'; entry: Entry; place: Place | undefined };

const BIGINT = { bigint: true } as const;

/** Decides for each name in one folder whether it belongs in the snapshot, and as what. */
export class Examiner {
  readonly #context: ScanContext;
  readonly #place: Place;
  readonly #ways: Set<string> | undefined;
  readonly #matches: ((relative: string, isFolder: boolean) => boolean) | undefined;

  constructor(context: ScanContext, place: Place) {
    this.#context = context;
    this.#place = place;
    this.#ways = context.ways.get(place.path);
    this.#matches = place.source !== null && place.rules.length > 0 ? matcherFor(place.rules) : undefined;
  }

  /** Nothing for a name that is left out. */
  examine(name: string): Examined | undefined {
    const context = this.#context;
    const path = childPath(this.#place.path, name);
    const onTheWay = this.#ways?.has(name) ?? false;
    try {
      if (onTheWay && this.#place.source === null) return this.#named(name, path);
      const stat = lstatSync(fsPath(sourcePath(path)), BIGINT);
      const isFolder = typeOf(stat) === 'dir';
      const excluded = this.#excludes(path, isFolder);
      if (!isFolder) return excluded && !context.sources.has(path) ? undefined : { kind: 'leaf', path, stat };
      const crossing = context.settings.oneFileSystem && stat.dev !== this.#place.device;
      if (onTheWay && (excluded || crossing || context.sources.has(path)))
        return this.#named(name, path, !excluded && !crossing);
      if (excluded) return undefined;
      if (crossing) context.note(path, 'Another file system: stored as an empty folder.');
      return this.#folder(name, path, stat, crossing ? undefined : { ...this.#place, path, device: stat.dev });
    } catch (error) {
      if (!this.#excludes(path, false) && !this.#excludes(path, true)) context.cannot('examine', path, error);
      return undefined;
    }
  }

  #excludes(path: string, isFolder: boolean): boolean {
    const { source } = this.#place;
    return this.#matches?.(path.slice(source === '/' ? 1 : source!.length + 1), isFolder) ?? false;
  }

  /** A source, or a folder on the way to one. The user named it, so a link is followed and no rule excludes it. */
  #named(name: string, path: string, inherit = false): Examined | undefined {
    const context = this.#context;
    const native = sourcePath(path);
    const isSource = context.sources.has(path);
    const implied: Place = { path, source: null, rules: [], device: 0n };
    // Above a Windows share there is nothing to examine.
    if (isWindows && /^\/UNC(\/[^/]*)?$/.test(path)) {
      return {
        kind: 'folder',
        entry: { ...blankEntry(name, 'dir'), mode: 0o755, flags: Flag.implied },
        place: implied,
      };
    }
    const own = lstatSync(fsPath(native), BIGINT);
    const stat = own.isSymbolicLink() ? follow(native, own) : own;
    if (stat === own && own.isSymbolicLink())
      context.warn(path, 'This source is a link to nothing, so only the link is stored.');
    if (!stat.isDirectory()) return { kind: 'leaf', path, stat };
    const fresh = { path, source: path, rules: rulesAt(path, context.settings.excludes), device: stat.dev };
    const found: Examined | undefined = isSource
      ? this.#folder(name, path, stat, inherit ? { ...this.#place, path, device: stat.dev } : fresh, realPath(native))
      : {
          kind: 'folder',
          entry: { ...entryOf(name, stat), mtime: 0, mtimeNanos: 0, flags: Flag.implied },
          place: implied,
        };
    if (found?.kind === 'folder' && stat !== own) found.entry.target = realPath(native);
    return found;
  }

  #folder(
    name: string,
    path: string,
    stat: BigIntStats,
    place: Place | undefined,
    native = sourcePath(path),
  ): Examined | undefined {
    if (this.#context.settings.ownFolders.includes(identityOf(stat))) {
      const report = this.#context.ways.has(path) || this.#context.sources.has(path) ? 'warn' : 'note';
      this.#context[report](path, "Left out: it holds Holdfast's repository, catalog or state.");
      return undefined;
    }
    const entry = entryOf(name, stat);
    // By this, `restore --delete` knows whether the disk that it finds here is the one that was backed up.
    if (this.#context.sources.has(path)) entry.disk = isMountPoint(native) ? diskOf(stat) : NO_DISK;
    else if (stat.dev !== this.#place.device || isListedMountPoint(native)) entry.disk = diskOf(stat);
    addAttributes(this.#context, entry, path, native);
    return { kind: 'folder', entry, place };
  }
}

function follow(native: string, link: BigIntStats): BigIntStats {
  try {
    return statSync(fsPath(native), BIGINT);
  } catch (error) {
    if (errnoOf(error) === 'ENOENT' || errnoOf(error) === 'ELOOP') return link;
    throw error;
  }
}
