import { childPath, compareNames, HoldfastError, segmentsOf, sourcePath } from '@holdfast/system';
import { blankEntry, type Entry, type EntryType, Flag, mtimeMs } from '../format/entry.js';
import { shortId } from '../format/layout.js';
import { rootOf } from '../format/snapshot.js';
import type { Repository } from '../opening/repository.js';
import { type Snapshot, treePathIn } from './select.js';

/** An entry with its tree path. */
export interface Located {
  path: string;
  entry: Entry;
}

export interface FileInfo {
  /** As it was on the source. */
  path: string;
  name: string;
  type: EntryType;
  /** For a folder, the size of all files beneath it. */
  size: number;
  mtime: string;
  mode: number;
  uid: number;
  gid: number;
  /** Where a symbolic link points. */
  target?: string;
  /** How many files lie beneath a folder. */
  files?: number;
}

function describeEntry(snapshot: Snapshot, { path, entry }: Located): FileInfo {
  const { name, type, size, mode, uid, gid } = entry;
  const mtime = new Date(entry.flags & Flag.implied ? snapshot.time : mtimeMs(entry)).toISOString();
  const info: FileInfo = { path: sourcePath(path, snapshot.platform), name, type, size, mtime, mode, uid, gid };
  if (type === 'symlink') info.target = entry.target ?? '';
  if (type === 'dir') info.files = entry.files;
  return info;
}

export function rootEntry(snapshot: Snapshot): Located {
  const totals = { size: snapshot.bytes, files: snapshot.files };
  return {
    path: '/',
    entry: { ...blankEntry('', 'dir'), ...totals, mode: 0o755, flags: Flag.implied, content: rootOf(snapshot) },
  };
}

export async function findChild(
  repository: Repository,
  folder: Entry,
  name: string,
  anyCase: boolean,
): Promise<Entry | undefined> {
  if (folder.type !== 'dir') return undefined;
  let near: Entry | undefined;
  for await (const batch of repository.trees.batches(folder.content)) {
    const exact = batch.find((entry) => entry.name === name);
    if (exact) return exact;
    if (anyCase) near ??= batch.find((entry) => entry.name.toLowerCase() === name.toLowerCase());
    else if (batch.length > 0 && compareNames(batch.at(-1)!.name, name) > 0) break;
  }
  return near;
}

/** Looks up a tree path. In a snapshot from Windows, letter case need not match. */
export async function findEntry(
  repository: Repository,
  snapshot: Snapshot,
  treePath: string,
): Promise<Located | undefined> {
  let found = rootEntry(snapshot);
  for (const name of segmentsOf(treePath)) {
    const entry = await findChild(repository, found.entry, name, snapshot.platform === 'win32');
    if (!entry) return undefined;
    found = { path: childPath(found.path, entry.name), entry };
  }
  return found;
}

/** Looks up a PATH as a user gave it. */
export async function requireEntry(repository: Repository, snapshot: Snapshot, path: string): Promise<Located> {
  const treePath = treePathIn(snapshot, path);
  const found = await findEntry(repository, snapshot, treePath);
  if (found) return found;
  const message = `${sourcePath(treePath, snapshot.platform)} is not in snapshot ${shortId(snapshot.id)}.`;
  throw new HoldfastError(
    'not-found',
    message,
    'Browse it with `holdfast ls`, or search every snapshot with `holdfast find`.',
  );
}

/** Everything in a folder, each folder before what it holds. */
export async function* walkFolder(
  repository: Repository,
  folder: Located,
  { recursive = true, signal }: { recursive?: boolean | undefined; signal?: AbortSignal | undefined } = {},
): AsyncGenerator<Located> {
  const enter = ({ path, entry }: Located) => ({
    path,
    batches: repository.trees.batches(entry.content, signal),
    rest: [] as Entry[],
  });
  const open = [enter(folder)];
  for (let level = open.at(-1); level; level = open.at(-1)) {
    const entry = level.rest.pop();
    if (entry) {
      const found = { path: childPath(level.path, entry.name), entry };
      yield found;
      if (recursive && entry.type === 'dir') open.push(enter(found));
    } else {
      signal?.throwIfAborted();
      const batch = await level.batches.next();
      if (batch.done) open.pop();
      else level.rest = batch.value.reverse();
    }
  }
}

export interface ListOptions {
  /** A folder gives what it holds, and a file gives itself. Without it, each source is listed in that way. */
  path?: string | undefined;
  recursive?: boolean | undefined;
  signal?: AbortSignal | undefined;
}

export async function* listFiles(
  repository: Repository,
  snapshot: Snapshot,
  options: ListOptions = {},
): AsyncGenerator<FileInfo> {
  const tops =
    options.path === undefined
      ? sourceEntries(repository, snapshot)
      : [await requireEntry(repository, snapshot, options.path)];
  for await (const top of tops) {
    if (top.entry.type !== 'dir') yield describeEntry(snapshot, top);
    else {
      const walk = walkFolder(repository, top, { recursive: options.recursive ?? false, signal: options.signal });
      for await (const found of walk) yield describeEntry(snapshot, found);
    }
  }
}

/** The outermost sources that a snapshot holds. */
async function* sourceEntries(
  repository: Repository,
  snapshot: Snapshot,
  folder = rootEntry(snapshot),
): AsyncGenerator<Located> {
  if (folder.path === '/' && snapshot.sources.includes('/')) return yield folder;
  for await (const found of walkFolder(repository, folder, { recursive: false })) {
    if (found.entry.flags & Flag.implied) yield* sourceEntries(repository, snapshot, found);
    else yield found;
  }
}

export async function statFile(repository: Repository, snapshot: Snapshot, path: string): Promise<FileInfo> {
  return describeEntry(snapshot, await requireEntry(repository, snapshot, path));
}
