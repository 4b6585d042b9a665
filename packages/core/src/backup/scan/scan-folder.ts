import { statSync } from 'node:fs';
import { attempt, childPath, fsPath, holdFolder, identityOf, statOfPath } from '@holdfast/system';
import { listFolder } from '../../source/list-folder.js';
import type { PageJob, Place } from '../../source/place.js';
import type { ScanContext } from './context.js';
import { type FolderMemo, lookAt, recall, type Seen } from './folder-memo.js';
import type { FolderScan, PageScan } from './jobs.js';
import { scanPage } from './scan-page.js';

/** Deeper folders are handed back, which keeps both the stack and the messages shallow. */
const MAX_INLINE_DEPTH = 24;

function scanIfTime(context: ScanContext, place: Place, depth: number): FolderScan | undefined {
  return depth < MAX_INLINE_DEPTH && context.hasTime ? scanFolder(context, place, depth + 1) : undefined;
}

function heldIdentity(context: ScanContext, { path }: Place): string | undefined {
  return attempt(() => identityOf(statOfPath(`${context.native(path)}/.`)));
}

function isStillAtPath(context: ScanContext, place: Place): boolean {
  const named = attempt(() => identityOf(statSync(fsPath(context.native(place.path)), { bigint: true })));
  return named === heldIdentity(context, place);
}

/** Scans a page, and the folders in it while the budget lasts. Neighbours then share blocks, and compress better. */
export function scanPageAndBelow(context: ScanContext, job: PageJob, depth = 0, seen?: Seen): PageScan {
  using _held = holdFolder(context.native(job.place.path));
  const page = scanPage(context, job, seen);
  if (job.listedIn !== undefined && job.listedIn !== heldIdentity(context, job.place)) page.plain = false;
  // The attributes of subfolders are read by path.
  if (page.gaps.length > 0) page.plain &&= isStillAtPath(context, job.place);
  for (const gap of job.place.again ? [] : page.gaps)
    if (gap.kind === 'folder') gap.scan ??= scanIfTime(context, gap.place, depth);
  return page;
}

function scanSubfolders(
  context: ScanContext,
  place: Place,
  memo: FolderMemo,
  rows: number[],
  depth: number,
): FolderScan {
  const children = memo.children.map(([name]) =>
    scanIfTime(context, { ...place, path: childPath(place.path, name) }, depth),
  );
  for (const [at, child] of children.entries())
    if (child?.kind !== 'kept' || child.tree.refs !== memo.children[at]![1])
      return { kind: 'same', memo, rows, children };
  for (const child of children) if (child?.kind === 'kept') for (const row of child.rows) rows.push(row);
  context.keep(memo);
  return { kind: 'kept', tree: memo.tree, rows };
}

export function scanFolder(context: ScanContext, place: Place, depth = 0): FolderScan {
  context.state.throwIfStopped();
  using _held = holdFolder(context.native(place.path));
  const looked = lookAt(context, place);
  const look = looked?.key;
  const known = look ? recall(context, place, look) : undefined;
  if (known) return scanSubfolders(context, place, known.memo, known.rows, depth);
  const seen = looked?.seen();
  const remarks = context.remarks;
  let jobs: PageJob[];
  try {
    jobs = listFolder(context, place, seen?.rawNames);
  } catch (error) {
    context.cannot('list', place.path, error);
    return { kind: 'listed', pages: [], unreadable: true };
  }
  // An ignore file or a cache's tag makes another place of it.
  const isPlain = context.remarks === remarks && jobs.every((job) => job.place === place);
  const forLater = (job: PageJob): PageJob => (look ? { ...job, listedIn: heldIdentity(context, place) ?? '' } : job);
  const pages = jobs.map((job, at) =>
    at === 0 || context.hasTime ? scanPageAndBelow(context, job, depth, seen) : forLater(job),
  );
  return { kind: 'listed', pages, look: isPlain ? look : undefined };
}
