import { basename, join, posix } from 'node:path';
import { ContentReader, findEntry, isUnreadable } from '@holdfast/repository';
import { isDamage, isWindows, sourcePath } from '@holdfast/system';
import { isSideOfDatabase, SIDE_NAME } from '../source/side-files.js';
import { Exclusions, marksOnDisk, marksStored } from './exclusions.js';
import type { Filter } from './filter.js';
import type { Folder } from './folders.js';
import { namesIn, Removal } from './removal.js';
import type { Item, RestoreRun } from './run.js';
import { Unseen } from './unseen.js';

/**
 * Carries out `--delete`. Extras are only noted while files are restored, and go at the end if nothing has failed: any of
 * them may be the one good copy of what could not be brought back.
 */
export class Extras {
  readonly #run: RestoreRun;
  readonly #unseen: Unseen;
  readonly #removal: Removal;
  readonly #noted: { folder: Folder; names: string[] }[] = [];
  readonly #exclusions = new WeakMap<Folder, Exclusions>();
  /** Files that were not restored, so that the snapshot's copies have not been read. */
  readonly #unproven: Item[] = [];
  /** A snapshot names only its first warnings. Past those, any extra could be a file that it failed to store. */
  readonly #unsure: boolean;

  constructor(run: RestoreRun, filter: Filter) {
    this.#run = run;
    this.#unseen = new Unseen(run);
    this.#removal = new Removal(run, filter, this.#unseen);
    const { warnings, warningCount } = run.snapshot;
    this.#unsure = warningCount > warnings.length;
    if (this.#unsure && run.options.delete) {
      const cause = `this backup had ${warningCount} warnings and names only ${warnings.length}`;
      run.warn('', `Nothing is deleted: ${cause}, so a file that it lacks may be one that it could not read.`);
    }
  }

  /** Notes the names in a folder that the snapshot does not hold. True if there are any. */
  async note(folder: Folder, holds: (name: string) => boolean): Promise<boolean> {
    if (this.#unsure) return false;
    return this.#guarded(folder, async () => {
      const isNeeded = (name: string): boolean =>
        holds(name) ||
        this.#run.setAside.has(join(folder.path, name)) ||
        (holds(name.replace(SIDE_NAME, '')) && isSideOfDatabase(join(folder.path, name)));
      const names = namesIn(folder.path).filter((name) => !isNeeded(name));
      if (names.length === 0) return false;
      await this.#exclusionsIn(folder);
      this.#noted.push({ folder, names });
      return true;
    });
  }

  noteLeft(item: Item): void {
    const { delete: deleting, dryRun } = this.#run.options;
    if (deleting && !dryRun && !this.#run.failed && item.entry.type === 'file') this.#unproven.push(item);
  }

  /** Whether anything may be deleted yet. */
  async mayDelete(): Promise<boolean> {
    const run = this.#run;
    const reader = new ContentReader(run.repository, run.options.signal);
    for (const item of this.#unproven.splice(0)) {
      if (run.failed) break;
      await this.#guarded(item, async () => {
        for await (const _piece of reader.read(item.entry.content));
        return true;
      });
    }
    return !this.#unsure && !run.failed;
  }

  /** Empties the folder that stands where an item belongs, unless something in it must stay. True if it is empty. */
  clearFor(item: Item): Promise<boolean> {
    return this.#guarded(item, async () => {
      const { parent, path, treePath } = item;
      if (!(await this.mayDelete()) || this.#unseen.isOtherDisk(parent)) return false;
      if (this.#unseen.wasUnread(treePath)) return this.#run.spare(path, 'the backup could not read it');
      const exclusions = await this.#exclusionsAbove(treePath, parent);
      const outer = { path: parent!.path, treePath: posix.dirname(treePath), exclusions };
      const empty = (trial: boolean): Promise<boolean> => this.#removal.empty(outer, basename(path), trial);
      return (await empty(true)) && empty(false);
    });
  }

  /** Removes what was noted. */
  async remove(): Promise<void> {
    if (this.#noted.length === 0) return;
    if (!(await this.mayDelete()))
      return this.#run.warn('', 'Nothing is deleted, since not everything was restored: an extra may be a good copy.');
    for (const { folder, names } of this.#noted) {
      await this.#guarded(folder, async () => {
        const { path, treePath, identity } = folder;
        if (this.#unseen.isOtherDisk(folder)) return false;
        return this.#removal.remove({ path, treePath, identity, exclusions: await this.#exclusionsIn(folder) }, names);
      });
    }
  }

  async #guarded({ path, treePath }: Item | Folder, work: () => Promise<boolean>): Promise<boolean> {
    try {
      return await work();
    } catch (error) {
      this.#run.options.signal?.throwIfAborted();
      if (isDamage(error) || isUnreadable(error)) this.#run.damage(treePath, 'part of it');
      else this.#run.cannot('clear', path, error);
      return false;
    }
  }

  async #exclusionsIn(folder: Folder): Promise<Exclusions> {
    if (!this.#exclusions.has(folder)) {
      const { treePath, parent, entry, marks } = folder;
      const above = await this.#exclusionsAbove(treePath, parent);
      const stored = await marksStored(this.#run.repository, entry, this.#run.options.signal);
      this.#exclusions.set(folder, above.inside(treePath, marks, stored));
    }
    return this.#exclusions.get(folder)!;
  }

  /** The folders above a path that is restored elsewhere are not part of the restore, but their rules count. */
  async #exclusionsAbove(treePath: string, parent?: Folder): Promise<Exclusions> {
    const { repository, snapshot, options } = this.#run;
    if (treePath === '/') return new Exclusions(snapshot);
    const path = posix.dirname(treePath);
    if (parent?.treePath === path) return this.#exclusionsIn(parent);
    const stored = await marksStored(repository, (await findEntry(repository, snapshot, path))!.entry, options.signal);
    const disk = (snapshot.platform === 'win32') === isWindows ? marksOnDisk(sourcePath(path)) : {};
    return (await this.#exclusionsAbove(path)).inside(path, disk, stored);
  }
}
