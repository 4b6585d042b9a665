import { posix } from 'node:path';
import type { Version } from '@holdfast/catalog';
import type { CatalogView, FileInfo } from '@holdfast/repository';
import { bytesOf, childPath, HoldfastError, textOf } from '@holdfast/system';
import { describeVersion, fromName, isImplied, toName } from './facts.js';
import { compilePattern, type Pattern } from './pattern.js';
import { Timeline } from './timeline.js';

export interface FindOptions {
  /** Part of a name, or a glob. With a `/` it is tried on whole paths. */
  pattern: string;
  /** Only what is gone from the newest snapshot. */
  deleted?: boolean | undefined;
  /** One backup set. */
  name?: string | undefined;
  /** One host's snapshots. */
  host?: string | undefined;
  /** The default is 1000. */
  limit?: number | undefined;
  /** The `next` of the page before. */
  after?: string | undefined;
}

/** A path, described as it was in the newest snapshot that has it. */
export interface FoundFile extends FileInfo {
  /** Whether the host that had it last has a later snapshot of that set, without it. */
  deleted: boolean;
  /** The newest snapshot that has it, and that snapshot's time. */
  snapshot: string;
  time: string;
  /** Every snapshot that has it, oldest first. */
  snapshots: string[];
}

export interface FindPage {
  files: FoundFile[];
  next: string | null;
}

export function checkLimit(limit: number): void {
  if (Number.isInteger(limit) && limit >= 1) return;
  throw new HoldfastError('usage', `The limit must be a whole number from 1 up, not ${limit}.`, 'Give a larger one.');
}

function* matching(view: CatalogView, pattern: Pattern, after: string | undefined): Generator<[string, Version[]]> {
  const { wholePath, holding, prefix } = pattern;
  const rows = view.catalog.history.search({
    from: toName(after === undefined ? prefix : posix.dirname(after)),
    after: toName(after === undefined ? '' : posix.basename(after)),
    // Past the prefix itself and everything beneath it: `0` is the character after `/`.
    to: toName(prefix === '/' ? '0' : `${prefix}0`),
    holding,
    wholePath,
  });
  let group: [string, Version[]] | undefined;
  for (const row of rows) {
    const name = fromName(row.name);
    const path = childPath(fromName(row.folder), name);
    if (group && group[0] !== path) {
      yield group;
      group = undefined;
    }
    if (isImplied(row)) continue;
    if (group) group[1].push(row);
    else if (pattern.matches(wholePath ? path : name)) group = [path, [row]];
  }
  if (group) yield group;
}

/** Searches every snapshot. Results come by folder, then by name. */
export function findFiles(view: CatalogView, options: FindOptions): FindPage {
  const { limit = 1000 } = options;
  checkLimit(limit);
  const pattern = compilePattern(options.pattern);
  const after = options.after === undefined ? undefined : textOf(Buffer.from(options.after, 'base64url'));
  if (after?.startsWith('/') === false) {
    throw new HoldfastError('usage', 'That is not a place in the results.', 'Give the `next` of the page before.');
  }
  const timeline = new Timeline(view, options);
  const files: FoundFile[] = [];
  let lastPath = '';
  for (const [path, versions] of matching(view, pattern, after)) {
    const sightings = timeline.sightings(versions);
    const newest = sightings.at(-1);
    if (!newest) continue;
    const current = timeline.newestBeside(newest.snapshot);
    const deleted = !sightings.some(({ snapshot }) => snapshot.id === current);
    if (options.deleted && !deleted) continue;
    if (files.length === limit) return { files, next: bytesOf(lastPath).toString('base64url') };
    const { id, time } = newest.snapshot;
    const snapshots = sightings.map(({ snapshot }) => snapshot.id);
    files.push({ ...describeVersion(newest.snapshot, path, newest.version), deleted, snapshot: id, time, snapshots });
    lastPath = path;
  }
  return { files, next: null };
}
