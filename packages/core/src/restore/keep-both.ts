import type { Stats } from 'node:fs';
import { basename, extname } from 'node:path';
import { type Entry, Flag, shortId } from '@holdfast/repository';
import { bytesOf } from '@holdfast/system';
import { SIDE_NAME, sideFilesOf } from '../source/side-files.js';
import { hasContent } from './drafts.js';
import { lookAt } from './folders.js';
import { isSameOther } from './others.js';
import type { Item, RestoreRun } from './run.js';

// With `keepBoth`, what is on the disk is never touched: the snapshot's version takes another name beside it.

/** Leaves room for a database's `-journal`. */
const MAX_NAME_BYTES = 255 - 8;

/** The names to try in turn. They hold the snapshot's id, so the snapshot itself can hold none of them. */
function* namesBeside({ snapshot, namesTaken }: RestoreRun, path: string): Generator<string, never> {
  const name = basename(path);
  // A name that still ended in `-wal` would make it the side file of another copy.
  const extension = SIDE_NAME.test(name) ? '' : (/.(\.tar\.\w{1,4})$/.exec(name)?.[1] ?? extname(name));
  const ending = extension.length > 16 ? '' : extension;
  for (let number = 1; ; number++) {
    const mark = `.restored-${snapshot.time.slice(0, 10)}-${shortId(snapshot.id)}${number > 1 ? `-${number}` : ''}`;
    const stem = [...name.slice(0, name.length - ending.length)];
    while (bytesOf(stem.join('') + mark + ending).length > MAX_NAME_BYTES) stem.pop();
    const candidate = path.slice(0, -name.length) + stem.join('') + mark + ending;
    if (!namesTaken.has(candidate)) yield candidate;
  }
}

function take(run: RestoreRun, path: string, fits: (candidate: string) => boolean): string {
  const names = namesBeside(run, path);
  let name = names.next().value;
  while (!fits(name)) name = names.next().value;
  run.namesTaken.add(name);
  run.result.targets = run.result.targets.map((target) => (target === path ? name : target));
  return name;
}

function isEarlierCopy(item: Item, path: string, stat: Stats): boolean {
  const { type, size, content } = item.entry;
  if (type !== 'file') return isSameOther({ ...item, path }, stat);
  return stat.isFile() && stat.size === size && hasContent(path, content);
}

/** Points an item, and the side files that the snapshot holds for it, at a free name. A second run finds its copy there. */
export function placeBeside(run: RestoreRun, item: Item, sides: readonly Item[] = []): void {
  const original = item.path;
  try {
    item.path = take(run, original, (candidate) => {
      if (sideFilesOf(candidate).length > 0) return false;
      item.existing = lookAt(candidate);
      return !item.existing || (sides.length === 0 && isEarlierCopy(item, candidate, item.existing));
    });
  } catch (error) {
    item.outcome = 'left';
    run.cannot('create a copy beside', original, error);
    return;
  }
  item.beside = original;
  for (const side of sides) {
    side.path = item.path + side.path.slice(original.length);
    side.existing = undefined;
  }
  if (item.existing) run.same(item);
}

/** Where a folder goes: to its own path, unless a file or a link has taken that. */
export function folderBeside(run: RestoreRun, entry: Entry, path: string): string {
  try {
    const existing = lookAt(path);
    const cameThrough = existing?.isSymbolicLink() && entry.target !== undefined && run.options.inPlace;
    if (!existing || existing.isDirectory() || cameThrough || entry.flags & Flag.implied) return path;
    const restoredAs = take(run, path, (candidate) => lookAt(candidate)?.isDirectory() ?? true);
    run.result.keptBoth.push({ path, restoredAs });
    return restoredAs;
  } catch {
    // Creating the folder meets the same fault, and reports it.
    return path;
  }
}
