import { lstatSync, readlinkSync } from 'node:fs';
import { eachRef, Flag, isHoleAt, MIN_CHUNK } from '@holdfast/repository';
import { attempt, bytesOf, childPath, type FileStat, fsPath, textOf } from '@holdfast/system';
import { type CachedFile, CachedPage, cachedEntry, encodedText } from '../../source/cached-page.js';
import { databaseStamp } from '../../source/database-stamp.js';
import { addAttributes, entryOf, typeOf } from '../../source/describe.js';
import { Examiner } from '../../source/examine.js';
import { leadsGroup, sidesLeftOut } from '../../source/named-databases.js';
import type { PageJob } from '../../source/place.js';
import { isRacy, looksAlike, NO_STAMP, stampOf } from '../../source/stamp.js';
import type { ScanContext } from './context.js';
import type { Seen } from './folder-memo.js';
import { countFile, ENTRY_WEIGHT, type FileJob, type FileOutcome, type PageScan, SEGMENT_BYTES } from './jobs.js';
import { readAhead } from './read-ahead.js';
import { measureDevice } from './read-device.js';
import { nativeOf, readFile } from './read-file.js';

/** On a slow source, the files of a page with more are shared among the threads. */
const MANY_NAMES = 48;

function loadCache(
  context: ScanContext,
  folder: string,
  names: string[],
): { page: CachedPage; row: number | undefined } {
  const { statSet } = context.settings;
  const rows =
    statSet === null
      ? []
      : context.catalog.statCache.pages(statSet, bytesOf(folder), bytesOf(names[0]!), bytesOf(names.at(-1)!));
  const page = new CachedPage(rows);
  if (!context.settings.trustCache && rows.length > 0) distrustLostFiles(context, page.files);
  return { page, row: rows.length === 1 ? rows[0]!.num : undefined };
}

function distrustLostFiles(context: ScanContext, files: readonly CachedFile[]): void {
  const stored = files.flatMap((file) =>
    [...eachRef(cachedEntry(file).content)].filter((ref) => !isHoleAt(ref)).map((ref) => ({ file, ref })),
  );
  for (const at of context.missing(Buffer.concat(stored.map(({ ref }) => ref)))) stored[at]!.file.stamp = NO_STAMP;
}

/** A link or a special file. Neither is ever opened. */
function describeOther(context: ScanContext, name: string, path: string, stat: FileStat, since: number): FileOutcome {
  const entry = entryOf(name, stat);
  try {
    if (entry.type === 'symlink') entry.target = textOf(readlinkSync(fsPath(context.native(path)), 'buffer'));
  } catch (error) {
    context.cannot('read', path, error);
    return { kind: 'omitted' };
  }
  if (entry.type === 'unknown') {
    context.note(path, 'A socket: not stored.');
    return { kind: 'omitted' };
  }
  const whole = addAttributes(context, entry, path, context.native(path));
  // The stat came from the held folder and the rest by path, which may have come to lead elsewhere.
  const isSame = attempt(() => lstatSync(fsPath(context.native(path)), { bigint: true }).ino) === stat.ino;
  const trusted = whole && isSame && !isRacy(stat, since);
  return { kind: 'stored', entry, stamp: trusted ? stampOf(stat) : NO_STAMP };
}

/** What a dry run makes of a named block device. */
function countDevice(context: ScanContext, job: FileJob): FileOutcome {
  const found = measureDevice(context, job);
  if (found.kind === 'omitted') return found;
  context.countRead(found.entry.size);
  return { ...found, kind: 'stored' };
}

/** Whether the last backup stored this very file as a database that is whole. */
function wasDatabase(previous: CachedFile | undefined, stat: FileStat): boolean {
  return previous?.stamp === stampOf(stat) && (cachedEntry(previous).flags & Flag.database) !== 0;
}

/**
 * The last backup's content under today's metadata, for a file of which only the inode or the ctime differs. It keeps
 * the old stamp, so a backup that does mind them reads it. A database's content is never taken on trust.
 */
function takenOnTrust(
  context: ScanContext,
  path: string,
  stat: FileStat,
  previous: CachedFile,
): FileOutcome | undefined {
  const old = looksAlike(previous.stamp, stampOf(stat)) ? cachedEntry(previous) : undefined;
  if (old?.type !== 'file' || old.flags & Flag.database || old.size !== Number(stat.size)) return undefined;
  const entry = { ...entryOf(old.name, stat), content: old.content, attributes: old.attributes };
  try {
    const whole = addAttributes(context, entry, path, nativeOf(context, { path }));
    context.count('bytes', old.size);
    return { kind: 'stored', entry, stamp: whole ? previous.stamp : NO_STAMP };
  } catch {
    return undefined;
  }
}

/** Otherwise the file is handed back, for any thread to read. */
function readsAtOnce(context: ScanContext, { size }: FileJob, neighbours: number): boolean {
  if (neighbours > MANY_NAMES && context.state.isSourceSlow) return false;
  return size <= MIN_CHUNK / 4 || size <= Math.min(context.budget, SEGMENT_BYTES);
}

export function scanPage(context: ScanContext, { place, names: joined, databases }: PageJob, seen?: Seen): PageScan {
  const [remarks, leftOut] = [context.remarks, context.tally.leftOut?.length ?? 0];
  const { full, dryRun, ignoreInode } = context.settings;
  const names = joined.split('/');
  const since = seen?.since ?? context.readTime();
  const cache = loadCache(context, place.path, names);
  const examiner = new Examiner(context, place, seen);
  const page: PageScan = {
    kind: 'scanned',
    folder: place.path,
    lastName: names.at(-1)!,
    entries: '',
    stamps: '',
    files: 0,
    bytes: 0,
    gaps: [],
    cached: undefined,
    plain: databases.length === 0,
    leftOut: [],
  };
  const here = () => ({ entriesAt: page.entries.length, stampsAt: page.stamps.length });
  const settle = (encoded: string, stamp: string, size: number): void => {
    page.entries += encoded;
    page.stamps += stamp;
    page.files++;
    page.bytes += size;
  };
  /** For each side file still ahead, its database's group, or null if the database is settled and it is not needed. */
  const sides = new Map<string, string[] | null>();
  const groups = new Map(databases.map((members) => [members[0]!, members]));
  let reused = 0;
  let fresh = 0;
  context.budget -= names.length * ENTRY_WEIGHT;

  // Only where every file is to be read.
  let ahead = cache.page.files.length === 0 || full ? 0 : names.length;

  for (let at = 0; at < names.length; at++) {
    const name = names[at]!;
    context.state.throwIfStopped();
    if (context.wasCold && at >= ahead) ahead = at + readAhead(context, examiner, place.path, names.slice(at));
    const owner = sides.size > 0 ? sides.get(name) : undefined;
    if (owner)
      page.gaps.push({
        ...here(),
        kind: 'database',
        path: childPath(place.path, name),
        group: owner,
        previous: cache.page.find(name)?.encoded,
      });
    const found = owner === undefined ? examiner.examine(name) : undefined;
    const members = owner === undefined ? groups.get(name) : undefined;
    for (const side of members && !found ? sidesLeftOut(context, place.path, members) : []) {
      sides.set(side, null);
      context.leaveOut({ path: childPath(place.path, side), rule: `goes with ${name}` });
    }
    if (!found) continue;
    if (found.kind === 'folder') {
      if (!(found.entry.flags & Flag.implied)) context.list(childPath(place.path, name), 'folder');
      const scan = found.place ? undefined : { kind: 'listed' as const, pages: [] };
      if (!found.place || found.entry.disk !== undefined) page.plain = false;
      page.gaps.push({ ...here(), kind: 'folder', entry: found.entry, place: found.place ?? place, scan });
      continue;
    }
    const { path, stat } = found;
    const previous = cache.page.find(name);
    const paths = members?.map((member) => childPath(place.path, member));
    const isDatabase = paths && stat.isFile() && (wasDatabase(previous, stat) || leadsGroup(context, path));
    const group = isDatabase ? paths : undefined;
    const stamp = group
      ? databaseStamp(
          group.map((member) => context.native(member)),
          since,
        )
      : stampOf(stat);
    const device = stat.isBlockDevice() && context.sources.has(path);
    const unchanged = previous && previous.stamp === stamp && stamp !== NO_STAMP && !full && !device;
    if (group) for (const side of members!.slice(1)) sides.set(side, unchanged || dryRun ? null : group);
    if (unchanged) {
      settle(previous.encoded, stamp, previous.size);
      context.count('bytes', previous.size);
      context.tally.unchanged++;
      context.list(path, 'unchanged');
      reused++;
      continue;
    }
    fresh++;
    const [warnings, notes] = [context.tally.warnings.length, context.tally.notes.length];
    const job = { kind: 'file', path, size: Number(stat.size), ...(device && { device }) } as const;
    const trusting = ignoreInode && previous && !full && !group && stat.isFile();
    const trusted = trusting ? takenOnTrust(context, path, stat, previous) : undefined;
    let outcome: FileOutcome | undefined;
    if (trusted) outcome = trusted;
    else if (device) outcome = dryRun ? countDevice(context, job) : undefined;
    else if (typeOf(stat) !== 'file') outcome = describeOther(context, name, path, stat, since);
    else if (dryRun) {
      context.count('bytes', job.size);
      context.count('bytesRead', job.size);
      outcome = { kind: 'stored', entry: entryOf(name, stat), stamp };
    } else if (group) outcome = { kind: 'database' };
    else if (readsAtOnce(context, job, names.length)) outcome = readFile(context, job, stat, since);

    if (outcome?.kind === 'omitted' && stat.isFile() && examiner.forgetSighting()) {
      // Since the folder's look, a link or a folder may have taken the file's place.
      context.tally.warnings.length = warnings;
      context.tally.notes.length = notes;
      page.plain = false;
      at--;
    } else if (outcome?.kind === 'stored') {
      const encoded = encodedText(outcome.entry);
      settle(encoded, outcome.stamp, outcome.entry.size);
      if (outcome.stamp !== stamp) page.plain = false;
      context.list(path, countFile(context.tally, previous?.encoded, encoded));
    } else if (outcome?.kind === 'database') {
      page.gaps.push({ ...here(), kind: 'database', path, group: paths ?? [path], previous: previous?.encoded });
      // It may have become a database only just now.
      for (const side of members?.slice(1) ?? []) sides.set(side, paths!);
    } else if (outcome?.kind !== 'omitted') {
      // The names beside it are stored as ordinary files, so it must stay one too.
      const later = members ? { ...job, raw: true } : job;
      page.gaps.push({ ...here(), kind: 'file', job: later, seen: stamp, previous: previous?.encoded });
    }
  }
  context.count('files', page.files);
  if (fresh === 0 && reused === cache.page.files.length && cache.row !== undefined) {
    page.cached = cache.row;
    page.stamps = '';
  }
  page.plain &&= context.remarks === remarks;
  page.leftOut = context.tally.leftOut?.slice(leftOut) ?? [];
  return page;
}
