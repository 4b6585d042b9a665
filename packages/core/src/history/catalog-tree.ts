import { posix } from 'node:path';
import type { Position, Version, VersionFacts } from '@holdfast/catalog';
import type { CatalogView } from '@holdfast/repository';
import { type FileInfo, type ListOptions, rootEntry, type Snapshot, shortId, treePathIn } from '@holdfast/repository';
import { childPath, HoldfastError, segmentsOf, sourcePath } from '@holdfast/system';
import { describeVersion, factsOf, fromName, isFolder, isImplied, toName } from './facts.js';

export interface Placed {
  path: string;
  facts: VersionFacts;
}

export function versionsAt(view: CatalogView, path: string): Version[] {
  return view.catalog.history.versions(toName(posix.dirname(path)), toName(posix.basename(path)));
}

/** A tree path in the letter case that the history has it in, for snapshots from Windows. */
export function respelled(view: CatalogView, path: string): string {
  return segmentsOf(path).reduce(
    (folder, name) => childPath(folder, fromName(view.catalog.history.spelling(toName(folder), toName(name)) ?? name)),
    '/',
  );
}

export function notIn(snapshot: Snapshot, path: string, elsewhere = ''): HoldfastError {
  const shown = sourcePath(treePathIn(snapshot, path), snapshot.platform);
  const hint = 'Browse it with `holdfast ls`, or search every snapshot with `holdfast find`.';
  return new HoldfastError('not-found', `${shown} is not in snapshot ${shortId(snapshot.id)}${elsewhere}.`, hint);
}

/** One snapshot's folders, read from the history and not from the repository. */
export class CatalogTree {
  readonly snapshot: Snapshot;
  readonly root: Placed;
  readonly #view: CatalogView;
  readonly #position: Position;

  constructor(view: CatalogView, snapshot: Snapshot) {
    const position = view.catalog.history.position(snapshot.id);
    if (!position) {
      const message = `The files of snapshot ${shortId(snapshot.id)} are not in this machine's catalog.`;
      if ('trees' in view) throw new HoldfastError('damaged', message, 'Run `holdfast check` to see what is damaged.');
      throw new HoldfastError('not-found', message, 'Connect the destination, and run it once without --offline.');
    }
    this.snapshot = snapshot;
    this.root = { path: '/', facts: factsOf(rootEntry(snapshot).entry) };
    this.#view = view;
    this.#position = position;
  }

  children(folder: string): Generator<VersionFacts, undefined> {
    return this.#view.catalog.history.children(this.#position, toName(folder));
  }

  /** Looks up a tree path exactly. */
  at(path: string): VersionFacts | undefined {
    if (path === '/') return this.root.facts;
    const { set, seq } = this.#position;
    return versionsAt(this.#view, path).find((one) => one.set === set && one.first <= seq && (one.last ?? seq) >= seq);
  }

  /** Looks up a PATH as a user gave it. */
  find(given: string): Placed | undefined {
    let path = treePathIn(this.snapshot, given);
    if (this.snapshot.platform === 'win32') path = respelled(this.#view, path);
    const facts = this.at(path);
    return facts && { path, facts };
  }

  require(given: string): Placed {
    const found = this.find(given);
    if (found) return found;
    throw notIn(this.snapshot, given);
  }

  /** The outermost sources. */
  *sources(folder = this.root): Generator<Placed> {
    if (folder.path === '/' && this.snapshot.sources.includes('/')) return yield folder;
    for (const found of this.walk(folder.path, false)) {
      if (isImplied(found.facts)) yield* this.sources(found);
      else yield found;
    }
  }

  /** Everything in a folder, each folder before what it holds. */
  *walk(folder: string, recursive: boolean): Generator<Placed> {
    const open = [{ folder, rest: this.children(folder) }];
    for (let level = open.at(-1); level; level = open.at(-1)) {
      const facts = level.rest.next().value;
      if (!facts) open.pop();
      else {
        const path = childPath(level.folder, fromName(facts.name));
        yield { path, facts };
        if (recursive && isFolder(facts)) open.push({ folder: path, rest: this.children(path) });
      }
    }
  }
}

/** What `listFiles` gives, without the destination. */
export function* listCatalogFiles(
  view: CatalogView,
  snapshot: Snapshot,
  options: ListOptions = {},
): Generator<FileInfo> {
  const tree = new CatalogTree(view, snapshot);
  for (const top of options.path === undefined ? tree.sources() : [tree.require(options.path)]) {
    for (const { path, facts } of isFolder(top.facts) ? tree.walk(top.path, options.recursive ?? false) : [top]) {
      options.signal?.throwIfAborted();
      yield describeVersion(snapshot, path, facts);
    }
  }
}
