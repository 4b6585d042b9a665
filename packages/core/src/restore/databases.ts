import { errnoOf, isWindows } from '@holdfast/system';
import { isDatabaseFile } from '../source/database-header.js';
import { type SideFile, sideFilesOf } from '../source/side-files.js';
import type { Verdict } from '../sqlite/helper/tasks.js';
import { HelperProcess } from '../sqlite/helper-process.js';
import type { Group } from './database-groups.js';
import { swapIn } from './database-swap.js';
import { OpenFiles } from './open-files.js';
import { type Item, type RestoreRun, wholeDraftOf } from './run.js';

/** What restoring any file involves. */
export interface FileSteps {
  findSame(items: readonly Item[]): Promise<Set<Item>>;
  /** Leaves the item without an outcome if it is to be written. */
  settleExisting(item: Item, same: boolean, sides?: readonly Item[]): void;
  /** Makes each item's draft whole and durable, or gives the item an outcome. */
  writeDrafts(items: readonly Item[]): Promise<void>;
}

const oldSidesOf = ({ path }: Item): SideFile[] => sideFilesOf(path).filter(({ stat }) => !stat.isDirectory());

/** Restores databases so that no file of the old one ever meets a file of the new one. */
export class DatabasePlacer {
  readonly #run: RestoreRun;
  readonly #steps: FileSteps;
  readonly #helper = new HelperProcess();
  readonly #openFiles = new OpenFiles();

  constructor(run: RestoreRun, steps: FileSteps) {
    this.#run = run;
    this.#steps = steps;
  }

  async place(groups: readonly Group[]): Promise<void> {
    const pending = (): Group[] => groups.filter(([database]) => !database.outcome);
    const same = await this.#steps.findSame(pending().flatMap((group) => group.filter(({ existing }) => existing)));
    for (const group of pending()) await this.#guarded(group, async () => this.#settle(group, same));
    if (this.#run.options.dryRun) {
      for (const item of pending().flat()) this.#run.written(item);
      return;
    }
    await this.#steps.writeDrafts(pending().flat());
    for (const group of pending()) await this.#guarded(group, () => this.#replace(group));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#helper[Symbol.asyncDispose]();
  }

  async #guarded([database]: Group, step: () => Promise<void>): Promise<void> {
    this.#run.options.signal?.throwIfAborted();
    try {
      await step();
    } catch (error) {
      database.outcome = 'left';
      const held =
        errnoOf(error) === 'EBUSY' ||
        (errnoOf(error) === 'EPERM' && database.existing && database.existing.mode & 0o200);
      if (isWindows && held) this.#refuse(database, 'Another program');
      else this.#run.cannot('replace', database.path, error);
    }
  }

  /** The same bytes with a log beside them are another database. */
  #settle(group: Group, same: Set<Item>): void {
    const [database, ...sides] = group;
    if (database.existing) {
      const ownsAll = oldSidesOf(database).every(
        ({ path, state }) => state === 'inert' || sides.some((side) => side.path === path),
      );
      const identical = ownsAll && group.every((item) => same.has(item) || isIndex(item, database));
      this.#steps.settleExisting(database, identical, sides);
      for (const side of database.outcome === 'same' ? sides : []) {
        // A log holds the database's content, and so needs its permissions back as much.
        if (side.existing?.isFile()) this.#steps.settleExisting(side, true);
        if (!side.outcome) this.#run.same(side);
      }
    }
    if (!database.outcome) this.#refuseIfOpen(database);
  }

  async #replace([database, ...sides]: Group): Promise<void> {
    const run = this.#run;
    if (sides.some(({ outcome }) => outcome))
      return run.keep(database, 'Not restored: this database is not whole without its side files.');
    if (this.#refuseIfOpen(database)) return;
    if (isDatabaseFile(database.path) && !(await this.#foldOld(database))) return;
    run.options.signal?.throwIfAborted();
    const drafts = [database, ...sides].map(wholeDraftOf);
    for (const kept of swapIn(drafts, oldSidesOf(database), !run.options.overwrite)) {
      run.setAside.add(kept);
      run.repository.notice(`An earlier database left a side file where ${database.path} goes. It is now ${kept}.`);
    }
    for (const item of [database, ...sides]) run.written(item);
  }

  /**
   * The old database takes in its log, so that it has every commit for as long as it has its name. False if it must be
   * left alone. A corrupt one is the usual reason for a restore, and is replaced all the same.
   */
  async #foldOld(database: Item): Promise<boolean> {
    const old = oldSidesOf(database);
    const verdict: Verdict = old.every(isSafeToOpen)
      ? await this.#helper.run({ kind: 'fold', path: database.path })
      : { kind: 'failed', reason: "one points to another file, or is not SQLite's" };
    if (verdict.kind === 'busy') this.#refuse(database, 'Another process');
    else if (verdict.kind === 'failed' && old.some(({ state }) => state === 'pending' || state === 'linked')) {
      const problem = `SQLite cannot settle this database's side files (${verdict.reason}), so it is left alone.`;
      this.#run.keep(database, `${problem} Move it and them away, then restore.`);
    }
    return !database.outcome;
  }

  #refuseIfOpen(database: Item): boolean {
    const files = oldSidesOf(database).filter(({ stat }) => stat.isFile());
    const paths = [...(database.existing?.isFile() ? [database] : []), ...files].map(({ path }) => path);
    const pid = this.#openFiles.userOf(paths);
    if (pid) this.#refuse(database, `Process ${pid}`);
    return pid !== undefined;
  }

  #refuse(database: Item, who: string): void {
    this.#run.keep(
      database,
      `This database is in use, so it is left alone. ${who} has it open: close that, then restore.`,
    );
  }
}

/** SQLite builds `-shm` afresh, so what it holds does not matter. */
const isIndex = (item: Item, database: Item): boolean => item.path === `${database.path}-shm`;

/** SQLite would delete a file that only has a side file's name. */
const isSafeToOpen = ({ state }: SideFile): boolean => state === 'inert' || state === 'pending';
