import { lstatSync, readdirSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath, textOfLatin1 } from '../paths/bytes.js';
import { childPath, sourcePath } from '../paths/tree-path.js';
import { isSideOfDatabase } from '../sqlite/side-files.js';
import type { Filter } from './filter.js';
import type { RestoreRun } from './run.js';

/** Carries out `--delete`. It follows no link, crosses into no other file system, and spares Holdfast's own folders. */
export class Extras {
  readonly #run: RestoreRun;
  readonly #filter: Filter;
  /** The snapshot lacks these only because they could not be read. */
  readonly #unread: Set<string>;
  /** A snapshot names only its first warnings. Past those, any extra could be a file that it failed to store. */
  readonly #unsure: boolean;

  constructor(run: RestoreRun, filter: Filter) {
    this.#run = run;
    this.#filter = filter;
    this.#unread = new Set(run.snapshot.warnings.map(({ path }) => path));
    const { warnings, warningCount } = run.snapshot;
    this.#unsure = warningCount > warnings.length;
    if (this.#unsure && run.options.delete) {
      const cause = `this backup had ${warningCount} warnings and names only ${warnings.length}`;
      run.warn('', `Nothing is deleted: ${cause}, so a file that it lacks may be one that it could not read.`);
    }
  }

  /** Removes what a folder holds, but for the names to keep. True if nothing stays. */
  clear(path: string, treePath: string, keeps?: (name: string) => boolean): boolean {
    if (this.#unsure || this.#wasUnread(treePath)) return false;
    let empty = true;
    try {
      const { dev } = lstatSync(fsPath(join(path, '/')), { bigint: true });
      const mounted = dev !== statSync(fsPath(dirname(path)), { bigint: true }).dev;
      if (this.#run.isOwnFolder(path) || (mounted && !(keeps && this.#wasEntered(treePath)))) return false;
      for (const name of readdirSync(fsPath(path), 'latin1').sort().map(textOfLatin1)) {
        this.#run.options.signal?.throwIfAborted();
        if (keeps?.(name) || !this.#remove(join(path, name), childPath(treePath, name), dev)) empty = false;
      }
    } catch (error) {
      this.#run.options.signal?.throwIfAborted();
      this.#run.cannot('clear', path, error);
      return false;
    }
    return empty;
  }

  /** `--one-file-system` stores a mount point as an empty folder, which says nothing about what belongs in it. */
  #wasEntered(treePath: string): boolean {
    const { oneFileSystem, sources } = this.#run.snapshot;
    return !oneFileSystem || sources.includes(treePath);
  }

  #wasUnread(treePath: string): boolean {
    return this.#unread.has(sourcePath(treePath, this.#run.snapshot.platform));
  }

  #remove(path: string, treePath: string, device: bigint): boolean {
    try {
      const stat = lstatSync(fsPath(path), { bigint: true });
      const isFolder = stat.isDirectory();
      if (this.#filter.excludes(treePath, isFolder) || this.#wasUnread(treePath)) return false;
      if (isFolder && (stat.dev !== device || !this.clear(path, treePath))) return false;
      if (!this.#filter.includes(treePath, isFolder)) return false;
      if (this.#run.sparesInUse({ path }, stat, 'deleted')) return false;
      // A database that is to go has gone by now, since its name sorts first. One that stays needs its side files.
      if (isSideOfDatabase(path)) return false;
      if (!this.#run.options.dryRun) (isFolder ? rmdirSync : unlinkSync)(fsPath(path));
    } catch (error) {
      this.#run.options.signal?.throwIfAborted();
      this.#run.cannot('delete', path, error);
      return false;
    }
    this.#run.result.deleted++;
    this.#run.act(path, 'delete');
    return true;
  }
}
