import { lstatSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { identityOf, ownFolders } from '../machine/own-folders.js';
import { fsPath, textOfLatin1 } from '../paths/bytes.js';
import { childPath, sourcePath } from '../paths/tree-path.js';
import { isSideOfDatabase } from '../sqlite/side-files.js';
import type { Filter } from './filter.js';
import type { RestoreRun } from './run.js';

/** Carries out `--delete`. It follows no link, crosses into no other file system, and spares Holdfast's own folders. */
export class Extras {
  readonly #run: RestoreRun;
  readonly #filter: Filter;
  readonly #own: string[];
  /** The snapshot lacks these only because they could not be read. */
  readonly #unread: Set<string>;

  constructor(run: RestoreRun, filter: Filter) {
    this.#run = run;
    this.#filter = filter;
    this.#own = ownFolders(run.repository);
    this.#unread = new Set(run.snapshot.warnings.map(({ path }) => path));
  }

  /** Removes what a folder holds, but for the names to keep. True if nothing stays. */
  clear(path: string, treePath: string, keeps: (name: string) => boolean = () => false): boolean {
    if (this.#wasUnread(treePath)) return false;
    let empty = true;
    try {
      const { dev } = lstatSync(fsPath(join(path, '/')), { bigint: true });
      for (const name of readdirSync(fsPath(path), 'latin1').sort().map(textOfLatin1)) {
        this.#run.options.signal?.throwIfAborted();
        if (keeps(name) || !this.#remove(join(path, name), childPath(treePath, name), dev)) empty = false;
      }
    } catch (error) {
      this.#run.options.signal?.throwIfAborted();
      this.#run.cannot('clear', path, error);
      return false;
    }
    return empty;
  }

  #wasUnread(treePath: string): boolean {
    return this.#unread.has(sourcePath(treePath, this.#run.snapshot.platform));
  }

  #remove(path: string, treePath: string, device: bigint): boolean {
    try {
      const stat = lstatSync(fsPath(path), { bigint: true });
      const isFolder = stat.isDirectory();
      if (this.#filter.excludes(treePath, isFolder) || this.#wasUnread(treePath)) return false;
      if (isFolder && (stat.dev !== device || this.#own.includes(identityOf(stat)) || !this.clear(path, treePath)))
        return false;
      if (!this.#filter.includes(treePath, isFolder)) return false;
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
