import type { VersionFacts } from '@holdfast/catalog';
import { childPath, compareNames } from '@holdfast/system';
import type { CatalogTree } from './catalog-tree.js';
import { fromName, isFolder, sameContent } from './facts.js';

/** One tree path on both sides of a comparison. At least one side has it. */
export interface Pair<After extends VersionFacts = VersionFacts> {
  path: string;
  before: VersionFacts | undefined;
  after: After | undefined;
}

/** Joins two listings of a folder, each in name order. */
export function* joinByName<After extends VersionFacts>(
  folder: string,
  before: Iterator<VersionFacts, undefined> | undefined,
  after: Iterator<After, undefined> | undefined,
): Generator<Pair<After>, undefined> {
  let a = before?.next().value;
  let b = after?.next().value;
  while (a || b) {
    const order = a && b ? compareNames(fromName(a.name), fromName(b.name)) : a ? -1 : 1;
    const path = childPath(folder, fromName((order < 0 ? a : b)!.name));
    yield { path, before: order <= 0 ? a : undefined, after: order >= 0 ? b : undefined };
    if (order <= 0) a = before!.next().value;
    if (order >= 0) b = after!.next().value;
  }
}

/** A pair, then depth first whatever `inside` gives for it. */
export function* descend<One>(top: One, inside: (pair: One) => Iterator<One, undefined> | undefined): Generator<One> {
  const open: Iterator<One, undefined>[] = [[top].values()];
  for (let level = open.at(-1); level; level = open.at(-1)) {
    const pair = level.next().value;
    if (pair === undefined) open.pop();
    else {
      yield pair;
      const deeper = inside(pair);
      if (deeper) open.push(deeper);
    }
  }
}

/** What two snapshots have in a folder. Nothing where their trees are the same, or neither has a folder there. */
export function differingChildren(
  a: CatalogTree | undefined,
  b: CatalogTree,
  { path, before, after }: Pair,
): Generator<Pair, undefined> | undefined {
  if ((before && after && sameContent(before, after)) || !(isFolder(before) || isFolder(after))) return undefined;
  return joinByName(
    path,
    isFolder(before) ? a?.children(path) : undefined,
    isFolder(after) ? b.children(path) : undefined,
  );
}
