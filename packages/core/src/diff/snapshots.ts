import type { CatalogView, Snapshot } from '@holdfast/repository';
import { shortId } from '@holdfast/repository';
import type { OperationOptions } from '@holdfast/system';
import { CatalogTree, notIn } from '../history/catalog-tree.js';
import { sameContent } from '../history/facts.js';
import { descend, differingChildren, type Pair } from '../history/pairs.js';
import { type Change, Changes } from './changes.js';

export interface DiffOptions extends OperationOptions {
  /** Compares only this file or folder. */
  path?: string | undefined;
}

/** What changed from one snapshot to another, each folder before what it holds. */
export async function* diffSnapshots(
  view: CatalogView,
  from: Snapshot,
  to: Snapshot,
  options: DiffOptions = {},
): AsyncGenerator<Change> {
  const [a, b] = [new CatalogTree(view, from), new CatalogTree(view, to)];
  const { path: given = '/' } = options;
  const path = (b.find(given) ?? a.find(given))?.path;
  if (path === undefined) throw notIn(from, given, ` or ${shortId(to.id)}`);
  using changes = new Changes(options.signal);
  const top: Pair = { path, before: a.at(path), after: b.at(path) };
  for (const pair of descend(top, (folder) => differingChildren(a, b, folder))) {
    changes.note(pair, Boolean(pair.before && pair.after && sameContent(pair.before, pair.after)));
    await changes.pace();
  }
  yield* changes.finish([from.platform, to.platform]);
}
