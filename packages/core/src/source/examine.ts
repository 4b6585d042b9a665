import { lstatSync, statSync } from 'node:fs';
import { blankEntry, type Entry, Flag } from '@holdfast/repository';
import {
  attempt,
  childPath,
  diskOf,
  errnoOf,
  type FileStat,
  fsPath,
  identityOf,
  isInMountTable,
  isListedMountPoint,
  isMountName,
  isMountPoint,
  isOwnMount,
  isWindows,
  type Matcher,
  matcherFor,
  NO_DISK,
  rulesAt,
  type Sighting,
  sourcePath,
  statOfPath,
} from '@holdfast/system';
import { isHolder } from './btrfs.js';
import { addAttributes, entryOf, typeOf } from './describe.js';
import { isBlockDevice } from './device.js';
import type { Place } from './place.js';
import { deviceOf, realPath } from './sources.js';
import type { Survey } from './survey.js';

export type Examined =
  | { kind: 'leaf'; path: string; stat: FileStat }
  /** `place` is absent where the folder is stored empty, as a mount point is. */
  | { kind: 'folder'; entry: Entry; place: Place | undefined };

const BIGINT = { bigint: true } as const;

/** Decides for each name in one folder whether it belongs in the snapshot, and as what. */
export class Examiner {
  readonly #survey: Survey;
  readonly #place: Place;
  readonly #ways: Set<string> | undefined;
  readonly #matches: Matcher | undefined;
  #seen: Sighting | undefined;

  /** `seen` is only for a folder that holds no source, and is not read from a copy. */
  constructor(survey: Survey, place: Place, seen?: Sighting) {
    this.#seen = seen;
    this.#survey = survey;
    this.#place = place;
    this.#ways = survey.ways.get(place.path);
    this.#matches = place.source !== null && place.rules.length > 0 ? matcherFor(place.rules) : undefined;
  }

  /** Nothing for a name that is left out. */
  examine(name: string): Examined | undefined {
    const path = childPath(this.#place.path, name);
    const stat = this.#seen?.file(name);
    return stat && !this.excludesFile(path) ? { kind: 'leaf', path, stat } : this.#examineOnDisk(name, path);
  }

  /** Goes by the disk alone from here on. False if it did so already. */
  forgetSighting(): boolean {
    const had = this.#seen !== undefined;
    this.#seen = undefined;
    return had;
  }

  excludesFile(path: string): boolean {
    return this.#ruleFor(path, false) !== undefined;
  }

  #examineOnDisk(name: string, path: string): Examined | undefined {
    const survey = this.#survey;
    const onTheWay = this.#ways?.has(name) ?? false;
    try {
      if (onTheWay && this.#place.source === null) return this.#named(name, path);
      // A mount whose program has been suspended would never answer, so one that is known of is not even asked.
      if (isMountName(name) && this.#passesOver(path, onTheWay)) return undefined;
      const native = survey.native(path);
      const stat = statOfPath(native);
      const isFolder = typeOf(stat) === 'dir';
      if (isFolder && !onTheWay && isHolder(name, native)) return undefined;
      if (isFolder && stat.dev !== this.#place.device && this.#passesOver(path, onTheWay)) return undefined;
      const rule = this.#ruleFor(path, isFolder);
      const excluded = rule !== undefined;
      if (excluded && !survey.sources.has(path)) this.#leaveOut(path, rule);
      if (survey.sources.has(path) && isBlockDevice(native)) return this.#named(name, path);
      if (!isFolder) return excluded && !survey.sources.has(path) ? undefined : this.#leaf(path, stat);
      const crossing = survey.settings.oneFileSystem && this.#isOnAnotherDevice(path, stat);
      if (onTheWay && (excluded || crossing || survey.sources.has(path)))
        return this.#named(name, path, !excluded && !crossing);
      if (excluded) return undefined;
      if (crossing) survey.note(path, 'Another file system: stored as an empty folder.');
      return this.#folder(name, path, stat, crossing ? undefined : { ...this.#place, path, device: stat.dev });
    } catch (error) {
      const rule = this.#ruleFor(path, false) ?? this.#ruleFor(path, true);
      if (rule !== undefined) this.#leaveOut(path, rule);
      else if (survey.settings.oneFileSystem && !onTheWay && isInMountTable(sourcePath(path)))
        survey.note(path, 'Another file system: left out.');
      else if (!this.#passesOver(path, onTheWay)) survey.cannot('examine', path, error);
      return undefined;
    }
  }

  /** A copy has a device of its own, which says nothing of what it is a copy of. One that was asked for is never left out. */
  #isOnAnotherDevice(path: string, stat: FileStat): boolean {
    const detour = this.#survey.settings.detours?.get(path);
    if (detour === undefined) return stat.dev !== this.#place.device;
    return detour === sourcePath(path) && stat.dev !== deviceOf(sourcePath(this.#place.path));
  }

  #leaf(path: string, stat: FileStat): Examined {
    this.#noteIfLive(path);
    return { kind: 'leaf', path, stat: this.#survey.steady(stat) };
  }

  #noteIfLive(path: string): void {
    if (this.#survey.settings.detours?.get(path) === sourcePath(path))
      this.#survey.note(
        path,
        'Read live, and not as of one instant: it is not in the copy that the rest is read from.',
      );
  }

  /** Mounted snapshots would be stored again with each backup, unless the user named something in them as a source. */
  #passesOver(path: string, onTheWay: boolean): boolean {
    if (onTheWay || !isOwnMount(sourcePath(path))) return false;
    const rule = this.#ruleFor(path, true);
    if (rule !== undefined) this.#leaveOut(path, rule);
    else this.#survey.note(path, 'Left out: `holdfast mount` shows snapshots here.');
    return true;
  }

  #leaveOut(path: string, rule: string): void {
    const { source, origins } = this.#place;
    this.#survey.leaveOut({ path, rule: origins?.get(rule) ?? rule, source: source! });
  }

  #ruleFor(path: string, isFolder: boolean): string | undefined {
    const { source } = this.#place;
    return this.#matches?.(path.slice(source === '/' ? 1 : source!.length + 1), isFolder);
  }

  /** A source, or a folder on the way to one. The user named it, so a link is followed and no rule excludes it. */
  #named(name: string, path: string, inherit = false): Examined | undefined {
    const survey = this.#survey;
    const native = survey.native(path);
    const isSource = survey.sources.has(path);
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
      survey.warn(path, 'This source is a link to nothing, so only the link is stored.');
    if (!stat.isDirectory()) return this.#leaf(path, stat);
    const { excludes, wildPaths } = survey.settings;
    const fresh = { path, source: path, rules: rulesAt(path, excludes, wildPaths), device: stat.dev };
    const found: Examined | undefined = isSource
      ? this.#folder(name, path, stat, inherit ? { ...this.#place, path, device: stat.dev } : fresh, realPath(native))
      : {
          kind: 'folder',
          entry: { ...entryOf(name, stat), mtime: 0, mtimeNanos: 0, flags: Flag.implied },
          place: implied,
        };
    const live = sourcePath(path);
    const isLink = native === live ? stat !== own : attempt(() => lstatSync(fsPath(live)).isSymbolicLink());
    if (found?.kind === 'folder' && isLink) found.entry.target = attempt(() => realPath(live));
    return found;
  }

  #folder(
    name: string,
    path: string,
    stat: FileStat,
    place: Place | undefined,
    native = this.#survey.native(path),
  ): Examined | undefined {
    if (this.#survey.settings.ownFolders.includes(identityOf(stat))) {
      const report = this.#survey.ways.has(path) || this.#survey.sources.has(path) ? 'warn' : 'note';
      this.#survey[report](path, "Left out: it holds Holdfast's repository, catalog or state.");
      return undefined;
    }
    const entry = entryOf(name, stat);
    // By this, `restore --delete` knows whether the disk that it finds here is the one that was backed up.
    const isSource = this.#survey.sources.has(path);
    if (isSource || stat.dev !== this.#place.device || isListedMountPoint(native)) {
      const live = sourcePath(path);
      const seen =
        this.#survey.native(path) === live
          ? (!isSource || isMountPoint(native)) && stat
          : attempt(() => isMountPoint(live) && statSync(fsPath(live), BIGINT));
      entry.disk = seen ? diskOf(seen) : isSource ? NO_DISK : undefined;
    }
    if (place) this.#noteIfLive(path);
    addAttributes(this.#survey, entry, path, native);
    return { kind: 'folder', entry, place };
  }
}

function follow(native: string, link: FileStat): FileStat {
  try {
    return statSync(fsPath(native), BIGINT);
  } catch (error) {
    if (errnoOf(error) === 'ENOENT' || errnoOf(error) === 'ELOOP') return link;
    throw error;
  }
}
