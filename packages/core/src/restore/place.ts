import { readdirSync, rmdirSync } from 'node:fs';
import { objectId } from '@holdfast/repository';
import type { Pool } from '@holdfast/system';
import { fsPath, inParallel } from '@holdfast/system';
import { type Group, GroupFinder } from './database-groups.js';
import { DatabasePlacer } from './databases.js';
import type { Extras } from './extras.js';
import { Fetcher } from './fetch.js';
import { Finisher, inBatches } from './finisher.js';
import { type Folder, lookAt } from './folders.js';
import { placeBeside } from './keep-both.js';
import { applyMetadata, hasAccess, hasMetadata } from './metadata.js';
import { isSameOther, placeHardLink, placeOther } from './others.js';
import type { Item, RestoreRun } from './run.js';
import type { RestoreTasks } from './worker.js';

/** Decides what happens to each item of a window, and has it done. */
export class Placer {
  readonly #run: RestoreRun;
  readonly #pool: Pool<RestoreTasks>;
  readonly #extras: Extras;
  readonly #fetcher: Fetcher;
  readonly #finisher: Finisher;
  readonly #groups: GroupFinder;
  /** Items whose place is taken by a folder with something in it. They wait until everything else is restored. */
  readonly #waiting = new Set<Item>();
  readonly #unfinished = new Set<Folder | undefined>();
  /** For each group of hard links, the member that is in place. */
  readonly #linked = new Map<string, string>();

  constructor(run: RestoreRun, pool: Pool<RestoreTasks>, extras: Extras) {
    this.#run = run;
    this.#pool = pool;
    this.#extras = extras;
    this.#fetcher = new Fetcher(run, pool);
    this.#finisher = new Finisher(run, pool);
    this.#groups = new GroupFinder(run);
  }

  async place(window: readonly Item[]): Promise<void> {
    const { groups, others: items } = await this.#groups.split(window);
    if (groups.length > 0) await this.#placeDatabases(groups);
    const same = await this.#findSame(items.filter(({ existing }) => existing));
    for (const item of items) if (item.existing) this.#settleExisting(item, same.has(item));
    // One member of each group goes first. Should it fail, the next one takes its turn.
    for (let waiting = items.filter(({ outcome }) => !outcome); waiting.length > 0; ) {
      const leaders = new Set<string>();
      const now: Item[] = [];
      waiting = waiting.filter((item) => {
        const group = groupOf(item);
        const twin = group && this.#linked.get(group);
        if (this.#run.options.dryRun) this.#run.written(item);
        else if (twin) placeHardLink(this.#run, item, twin);
        else if (group && leaders.has(group)) return true;
        else now.push(item);
        if (group) leaders.add(group);
        return false;
      });
      await this.#write(now);
      for (const item of now) if (item.outcome === 'written') this.#noteLink(item);
    }
    this.#run.clearDrafts();
    for (const item of window) if (item.outcome === 'left' && !this.#waiting.has(item)) this.#extras.noteLeft(item);
  }

  waitsIn(folder: Folder): boolean {
    return this.#unfinished.has(folder);
  }

  /** Has folders give way to files, once those are whole on the disk. */
  async replaceFolders(): Promise<void> {
    const run = this.#run;
    const items = [...this.#waiting];
    if (items.length === 0) return;
    for (const item of items) item.outcome = undefined;
    if (!run.options.dryRun && (await this.#extras.mayDelete())) {
      const files = items.filter(({ entry }) => entry.type === 'file');
      for (const item of files) run.draftFor(item);
      await this.#write(files, true);
    }
    for (const item of items) {
      if (item.outcome) continue;
      if (await this.#extras.clearFor(item)) this.#removeFolder(item);
      else this.#keepFolder(item, 'Move it away first');
    }
    await this.place(items.filter(({ outcome }) => !outcome));
  }

  async #placeDatabases(groups: readonly Group[]): Promise<void> {
    await using databases = new DatabasePlacer(this.#run, {
      findSame: (items) => this.#findSame(items),
      settleExisting: (item, same, sides) => this.#settleExisting(item, same, sides),
      writeDrafts: (items) => {
        for (const item of items) this.#run.draftFor(item);
        return this.#write(items, true);
      },
    });
    await databases.place(groups);
    const refused = groups.some(([item]) => item.outcome === 'left' && !this.#waiting.has(item));
    if (refused && this.#run.options.overwrite) this.#run.failed = true;
  }

  #noteLink(item: Item): void {
    const group = groupOf(item);
    if (group && !this.#linked.has(group)) this.#linked.set(group, item.path);
  }

  async #findSame(items: readonly Item[]): Promise<Set<Item>> {
    const same = new Set(items.filter((item) => item.entry.type !== 'file' && isSameOther(item, item.existing!)));
    const files = items.filter(
      ({ entry, existing }) => entry.type === 'file' && existing!.isFile() && existing!.size === entry.size,
    );
    if (this.#run.options.dryRun && this.#run.options.compare === false) return new Set([...same, ...files]);
    await inParallel(inBatches(files), this.#pool.size, async (batch) => {
      this.#run.options.signal?.throwIfAborted();
      const verdicts = await this.#pool.pick().run(
        'compare',
        batch.map(({ path, entry }) => ({ path, refs: entry.content.toString('latin1') })),
      );
      for (const [at, item] of batch.entries()) if (verdicts[at]) same.add(item);
    });
    return same;
  }

  /** Leaves the item without an outcome if it is to be written. */
  #settleExisting(item: Item, same: boolean, sides?: readonly Item[]): void {
    const run = this.#run;
    const { overwrite, dryRun } = run.options;
    const existing = item.existing!;
    if (this.#waiting.has(item)) return;
    if (!same && run.options.keepBoth) {
      placeBeside(run, item, sides);
      return;
    }
    if (!same && run.sparesInUse(item, existing, 'replaced')) return;
    // An old mode or owner could shut the user out as well as old content.
    if (same && run.inUse.reasonToKeep(item.path, existing)) run.same(item);
    else if (same) {
      const twin = this.#linked.get(groupOf(item) ?? '');
      const unlinked = twin !== undefined && lookAt(twin)?.ino !== existing.ino;
      const meta = run.metadataOf(item);
      const right = hasMetadata(item.path, meta, existing);
      // Mending a file that has other names would change those too, so it is replaced.
      if (overwrite && (unlinked || (!right && existing.nlink > 1))) return;
      const kind = existing.isSymbolicLink() ? 'link' : undefined;
      const refused = overwrite && !dryRun && !right && applyMetadata(item.path, meta, { kind, existing, overwrite });
      if (refused) run.warn(item.path, refused);
      if (!right && !overwrite && !hasAccess(item.path, meta, existing)) run.noteOtherAccess(item.path);
      run.same(item);
      if (right || overwrite) this.#noteLink(item);
    } else if (!overwrite)
      run.keep(
        item,
        'It is there already and differs, so it is left alone. Use --overwrite to replace it, or --keep-both.',
      );
    else if (existing.isDirectory()) this.#settleFolder(item);
  }

  #settleFolder(item: Item): void {
    try {
      if (readdirSync(fsPath(item.path)).length === 0) this.#removeFolder(item);
      else if (!this.#run.options.delete) this.#keepFolder(item, 'Add --delete to replace it');
      else {
        item.outcome = 'left';
        this.#waiting.add(item);
        this.#unfinished.add(item.parent);
      }
    } catch (error) {
      item.outcome = 'left';
      this.#run.cannot('replace', item.path, error);
    }
  }

  #keepFolder(item: Item, remedy: string): void {
    this.#run.keep(item, `A folder with something in it stands here, so it is left alone. ${remedy}.`);
  }

  #removeFolder(item: Item): void {
    try {
      if (!this.#run.options.dryRun) rmdirSync(fsPath(item.path));
    } catch (error) {
      item.outcome = 'left';
      this.#run.cannot('replace', item.path, error);
    }
  }

  /** With `asDrafts`, the files are finished under their drafts' names. */
  async #write(items: readonly Item[], asDrafts = false): Promise<void> {
    const run = this.#run;
    const files = items.filter(({ entry }) => entry.type === 'file');
    await this.#fetcher.write(files.filter(({ stamp }) => !stamp));
    await this.#finisher.finish(
      files.filter(({ outcome }) => !outcome),
      asDrafts,
    );
    for (const item of items) if (item.entry.type !== 'file') placeOther(run, item);
  }
}

/** Links are joined only where their contents agree: a file can change between the reading of two of its names. */
function groupOf({ entry }: Item): string | undefined {
  return entry.link && entry.link + entry.type + (entry.target ?? objectId(entry.content).slice(0, 24));
}
