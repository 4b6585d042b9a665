import { setImmediate as breathe } from 'node:timers/promises';
import type { Repository, Snapshot } from '@holdfast/repository';
import { type Entry, type EntryType, Flag, findEntry, mtimeMs } from '@holdfast/repository';
import { compareNames, isDamage } from '@holdfast/system';

export interface ComparedEntry {
  name: string;
  type: EntryType;
  /** For a folder, the size of all files beneath it. */
  size: number;
  /** In milliseconds. */
  mtime: number;
  /** How many files lie beneath a folder. */
  files: number;
  /** Where a symbolic link points. */
  target: string | undefined;
  /** A folder has changed if anything beneath it has. A deleted entry is described as it last was. */
  change: 'added' | 'changed' | 'deleted' | undefined;
}

export interface ComparedFolder {
  /** Whether the snapshot has a folder at the path. */
  exists: boolean;
  /** Sorted by the bytes of their names. */
  entries: ComparedEntry[];
}

export interface CompareOptions {
  /** Without it, or where it is damaged, nothing is marked. */
  earlier?: Snapshot | undefined;
  signal?: AbortSignal | undefined;
}

/** How many entries are compared before other work gets a turn. */
const SLICE = 5000;

async function entriesOf(repository: Repository, folder: Entry | undefined, signal?: AbortSignal): Promise<Entry[]> {
  const entries: Entry[] = [];
  for await (const batch of folder?.type === 'dir' ? repository.trees.batches(folder.content, signal) : []) {
    for (const entry of batch) entries.push(entry);
    await breathe(undefined, { signal });
  }
  return entries;
}

function describe(entry: Entry, snapshot: Snapshot, change?: ComparedEntry['change']): ComparedEntry {
  const { name, type, size, files, target } = entry;
  const mtime = entry.flags & Flag.implied ? Date.parse(snapshot.time) : mtimeMs(entry);
  return { name, type, size, mtime, files, target: type === 'symlink' ? target : undefined, change };
}

const isSame = (a: Entry, b: Entry): boolean =>
  a.type === b.type && a.target === b.target && a.content.equals(b.content);

/** Lists one folder of a snapshot, by its tree path, with what was added, changed and deleted since an earlier one. */
export async function compareFolder(
  repository: Repository,
  snapshot: Snapshot,
  path: string,
  { earlier, signal }: CompareOptions = {},
): Promise<ComparedFolder> {
  const folder = (await findEntry(repository, snapshot, path))?.entry;

  const now = await entriesOf(repository, folder, signal);
  let before = now;
  try {
    const former = earlier ? (await findEntry(repository, earlier, path))?.entry : folder;
    if (!(folder && former && isSame(folder, former))) before = await entriesOf(repository, former, signal);
  } catch (error) {
    // Damage to the earlier snapshot must not keep anyone from this one.
    if (!isDamage(error)) throw error;
  }
  const entries: ComparedEntry[] = [];
  for (let at = 0, was = 0; at < now.length || was < before.length; ) {
    const entry = now[at];
    const old = before[was];
    const order = !entry ? 1 : !old ? -1 : compareNames(entry.name, old.name);
    if (order > 0) entries.push(describe(old!, earlier!, 'deleted'));
    else if (order < 0) entries.push(describe(entry!, snapshot, 'added'));
    else entries.push(describe(entry!, snapshot, entry === old || isSame(entry!, old!) ? undefined : 'changed'));
    if (order <= 0) at++;
    if (order >= 0) was++;
    if (entries.length % SLICE === 0) await breathe(undefined, { signal });
  }
  return { exists: folder?.type === 'dir', entries };
}
