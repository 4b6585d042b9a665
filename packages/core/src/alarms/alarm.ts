import { hash } from 'node:crypto';
import { ContentBalance } from '@holdfast/catalog';
import type { Entry, Repository, Snapshot } from '@holdfast/repository';
import { findEntry, rootOf, type SnapshotRecord } from '@holdfast/repository';
import { isWithin, sourcePath } from '@holdfast/system';
import { type ChangeListener, compareContent } from './changed-files.js';

const MIN_FILES = 20;

export interface AlarmOptions {
  signal: AbortSignal | undefined;
  /** How many of the earlier snapshot's files are known to stand unchanged in the later one. */
  inPlace: number;
  /** The alarm has been raised already, so a source is not back until it holds half as many files as it did. */
  recovering?: boolean;
}

interface FailedSource {
  path: string;
  reason: string;
}

const isMost = (lost: number, { files }: SnapshotRecord): boolean => files >= MIN_FILES && lost > files / 2;

const mostLost = (lost: number, { files }: SnapshotRecord): string =>
  `${lost} of ${files} files have vanished or been rewritten.`;

const filesIn = (entry: Entry): number => (entry.type === 'dir' ? entry.files : 1);

const holdsSomething = (entry: Entry | undefined): boolean =>
  (entry?.type === 'dir' ? entry.files : (entry?.size ?? 0)) > 0;

function failure({ stdin, platform }: SnapshotRecord, path: string, missing: boolean): FailedSource {
  const source = stdin ? `The stream ${path.slice(1)}` : `The source ${sourcePath(path, platform)}`;
  return { path, reason: `${source} has ${missing ? 'gone missing' : 'become empty'}.` };
}

/** Sources that held something before and hold nothing now. One that is no longer asked for has not failed. */
async function failedSources(
  repository: Repository,
  before: Snapshot,
  record: SnapshotRecord,
  recovering: boolean,
): Promise<FailedSource[]> {
  const after = { ...record, id: '', pinned: false, pins: [] };
  const failed: FailedSource[] = [];
  for (const path of record.sources) {
    const now = await findEntry(repository, after, path);
    if (holdsSomething(now?.entry) && !recovering) continue;
    const then = (await findEntry(repository, before, path))?.entry;
    if (!holdsSomething(then) || (holdsSomething(now?.entry) && filesIn(now!.entry) * 2 >= filesIn(then!))) continue;
    failed.push(failure(record, path, !now || Boolean(record.missingSources?.includes(path))));
  }
  return failed;
}

/** The sources that became empty at an alarm, this one or an earlier, and still are. A stream has its own warning. */
export async function emptySources(
  repository: Repository,
  before: Snapshot,
  record: SnapshotRecord,
  alarmed: boolean,
): Promise<string[]> {
  if (record.stdin) return [];
  const entryIn = async (snapshot: SnapshotRecord, path: string): Promise<Entry | undefined> =>
    (await findEntry(repository, { ...snapshot, id: '', pinned: false, pins: [] }, path))?.entry;
  const empty: string[] = [];
  for (const path of record.sources) {
    // A source that was missing and comes back empty is a mount point without its disk.
    const known = before.emptySources?.includes(path) || before.missingSources?.includes(path);
    if (!(known || alarmed) || record.missingSources?.includes(path)) continue;
    if (holdsSomething(await entryIn(record, path))) continue;
    if (known || (await entryIn(before, path).then(holdsSomething, () => true))) empty.push(path);
  }
  return empty;
}

/** Why a new snapshot is no fit successor to the one before it, if it is not. */
export async function findAlarm(
  repository: Repository,
  before: Snapshot,
  after: SnapshotRecord,
  { signal, inPlace, recovering = false }: AlarmOptions,
): Promise<string | undefined> {
  const failed = await failedSources(repository, before, after, recovering);
  // Most backups end here, and compare no trees.
  if (failed.length === 0 && !isMost(before.files - inPlace, before)) return undefined;
  const compare = (listener: ChangeListener): Promise<void> =>
    compareContent(repository.trees, [rootOf(before), rootOf(after)], listener, signal);
  // This count of what is no longer in its place opens no folder that came or went whole.
  let displaced = 0;
  await compare({
    left(entry) {
      displaced += filesIn(entry);
      return false;
    },
    came: () => false,
  });
  if (failed.length === 0 && !isMost(displaced, before)) return undefined;

  using balance = new ContentBalance();
  const contentOf = ({ type, content, target }: Entry): Buffer =>
    hash('sha256', type === 'file' ? content : `${type} ${target}`, 'buffer');
  await compare({
    left(entry, path) {
      const origin = failed.findIndex((source) => isWithin(path, source.path));
      if (entry.type !== 'dir') balance.left(contentOf(entry), origin);
      return true;
    },
    came(entry) {
      if (entry.type !== 'dir') balance.came(contentOf(entry));
      return true;
    },
  });
  const { files, origins } = balance.unmatched();
  const source = failed.find((_, at) => origins.includes(at));
  return source?.reason ?? (isMost(files, before) ? mostLost(files, before) : undefined);
}

/** The same as far as the two records tell, for when the earlier snapshot's trees are damaged. */
export function alarmFromTotals(before: SnapshotRecord, after: SnapshotRecord): string | undefined {
  const had = (path: string): boolean => before.sources.includes(path) && !before.missingSources?.includes(path);
  const missing = after.missingSources?.find(had);
  if (missing) return failure(after, missing, true).reason;
  if (before.bytes > 0 && after.bytes === 0) return failure(after, after.sources[0] ?? '/', false).reason;
  const fewer = before.files - after.files;
  return isMost(fewer, before) ? mostLost(fewer, before) : undefined;
}
