import { chmodSync, lstatSync, mkdirSync, type Stats, statSync, unlinkSync } from 'node:fs';
import { type Entry, Flag } from '@holdfast/repository';
import { errnoOf, fsPath, hasDefaultAcl, identityOf, isMountPoint, NO_DISK, reasonOf } from '@holdfast/system';
import { isSideOfDatabase } from '../source/side-files.js';
import { realPath } from '../source/sources.js';
import { type Marks, marksOnDisk } from './exclusions.js';
import { applyMetadata, isOpenToAll, isRoot, type Metadata, NOBODY } from './metadata.js';
import type { RestoreRun } from './run.js';

export function lookAt(path: string): Stats | undefined {
  return lstatSync(fsPath(path), { throwIfNoEntry: false });
}

/** A folder of the snapshot, which is created only when something needs it. */
export class Folder {
  readonly entry: Entry;
  readonly treePath: string;
  readonly path: string;
  /** `fresh` was created by this restore, so nothing in it needs a look. `blocked` has been reported. */
  state: 'unseen' | 'fresh' | 'present' | 'blocked' = 'unseen';
  /** It only leads to what is restored: if it exists, nothing about it is changed. */
  readonly isWay: boolean;
  readonly parent: Folder | undefined;
  /** For `--delete`: which folder stood here, and what it said about its backup before anything in it was replaced. */
  identity: string | undefined;
  marks: Marks = {};
  readonly #run: RestoreRun;
  /** Where the metadata belongs, if the folder was and is reached through a link. */
  #real: string | undefined;
  #handsOnAcl: boolean | undefined;

  constructor(
    run: RestoreRun,
    parent: Folder | undefined,
    entry: Entry,
    treePath: string,
    path: string,
    isWay = false,
  ) {
    this.#run = run;
    this.parent = parent;
    this.entry = entry;
    this.treePath = treePath;
    this.path = path;
    this.isWay = isWay || (entry.flags & Flag.implied) !== 0;
    if (!parent) this.state = 'present';
    if (!parent && run.options.delete) this.marks = marksOnDisk(path);
  }

  /** Makes sure that a real folder stands here and at every level above. False if one cannot. */
  ensure(): boolean {
    if (this.state === 'unseen') {
      this.state = 'blocked';
      try {
        const state = this.parent!.ensure() ? this.#establish() : 'blocked';
        if (state === 'present' && this.#run.options.delete) {
          this.identity = identityOf(statSync(fsPath(this.path), { bigint: true }));
          this.marks = marksOnDisk(this.path);
        }
        this.state = state;
        if (this.#isOursToChange()) this.#prepare();
      } catch (error) {
        this.#run.cannot('create', this.path, error);
      }
    }
    return this.state !== 'blocked';
  }

  /** Whether what is created in it starts with an ACL. */
  handsOnAcl(): boolean {
    this.#handsOnAcl ??= hasDefaultAcl(this.path);
    return this.#handsOnAcl;
  }

  /** Gives it its mode and time. Call it once everything inside is done. */
  finish(): void {
    if (!this.#isOursToChange()) return;
    const meta = this.#run.metadataOf(this);
    // One that was not asked for has no time, and nothing is said of it.
    if (this.entry.flags & Flag.implied) this.#apply({ ...meta, mode: (meta.mode & 0o1777) | 0o700 }, 'access');
    else {
      const refused = this.#apply(meta);
      if (refused) this.#run.warn(this.path, refused);
    }
  }

  #isOursToChange(): boolean {
    if (this.#run.options.dryRun || !this.parent) return false;
    return this.state === 'fresh' || (this.state === 'present' && !this.isWay && !this.#isOtherDisk());
  }

  /** Readies it to be filled. */
  #prepare(): void {
    if (this.state === 'fresh') {
      // Without the ACL that it inherited, everything beneath it can be created the quick way.
      if (!this.parent!.handsOnAcl()) this.#handsOnAcl = false;
      else this.#apply({ ...this.#run.metadataOf(this), uid: NOBODY, mode: 0o700, attributes: undefined }, 'access');
      return;
    }
    // It may be all that keeps its files private, and have been opened up since.
    const meta = this.#run.metadataOf(this);
    const now = isOpenToAll(meta) ? undefined : lookAt(this.#real ?? this.path);
    if (now) this.#apply({ ...meta, mode: (meta.mode & (now.mode | 0o7000)) | 0o700 }, 'access');
  }

  #apply(meta: Metadata, only?: 'access'): string | undefined {
    const path = this.#real ?? this.path;
    try {
      const existing = this.state === 'present' ? lookAt(path) : undefined;
      return applyMetadata(path, meta, { kind: 'folder', existing, only, overwrite: this.#run.options.overwrite });
    } catch (error) {
      return `Restored, but not its mode: ${reasonOf(error)}.`;
    }
  }

  /** An empty mount point's owner and mode are not those of the disk that is mounted on it. */
  #isOtherDisk(): boolean {
    try {
      return this.entry.content.length === 0 && (this.entry.disk ?? NO_DISK) === NO_DISK && isMountPoint(this.path);
    } catch {
      return false;
    }
  }

  #establish(): Folder['state'] {
    const { dryRun, overwrite, inPlace } = this.#run.options;
    const existing = this.parent!.state === 'fresh' ? undefined : lookAt(this.path);
    if (existing?.isSymbolicLink() && inPlace && this.#leadsWhereItDid()) return 'present';
    if (existing?.isDirectory()) {
      if (this.#run.isOwnFolder(this.path)) {
        this.#run.keep({ path: this.path }, "It holds Holdfast's repository, catalog or state, so it is left alone.");
        return 'blocked';
      }
      if (!dryRun && !this.isWay && !isRoot && (existing.mode & 0o700) !== 0o700)
        chmodSync(fsPath(this.path), existing.mode | 0o700);
      return 'present';
    }
    if (existing) {
      if (this.#run.sparesInUse({ path: this.path }, existing, 'replaced')) return 'blocked';
      const what = existing.isSymbolicLink() ? 'A symbolic link' : 'A file';
      // Not even --overwrite removes what merely lies on the way, or a file that a database needs.
      const stays = this.isWay || isSideOfDatabase(this.path);
      if (!overwrite || stays) {
        const remedy = stays ? 'Move it away, or restore elsewhere' : 'Use --overwrite to replace it';
        this.#run.failed = true;
        this.#run.keep(
          { path: this.path },
          `${what} stands where this folder belongs, so nothing in it is restored. ${remedy}.`,
        );
        return 'blocked';
      }
      this.#run.act(this.path, 'overwrite');
      if (!dryRun) unlinkSync(fsPath(this.path));
    }
    try {
      if (!dryRun) mkdirSync(fsPath(this.path), 0o700);
    } catch (error) {
      if (errnoOf(error) !== 'EEXIST' || !lookAt(this.path)?.isDirectory()) throw error;
      return 'present';
    }
    return 'fresh';
  }

  /** The backup went through this very link to this very place, as through `/tmp` on macOS. */
  #leadsWhereItDid(): boolean {
    try {
      if (realPath(this.path) === this.entry.target) this.#real = this.entry.target;
    } catch {
      return false;
    }
    return this.#real !== undefined;
  }
}
