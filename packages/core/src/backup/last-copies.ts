import type { Entry, Repository, Snapshot, SnapshotRecord, SnapshotTimes } from '@holdfast/repository';
import { rootOf } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import { childPath, isDamage, toTreePath, type Warning } from '@holdfast/system';

/** Tree paths, arranged by folder so that each folder is read once. */
interface Branch {
  wanted: boolean;
  children: Map<string, Branch>;
}

function toBranches(paths: Iterable<string>): Branch {
  const root: Branch = { wanted: false, children: new Map() };
  for (const path of paths) {
    let branch = root;
    for (const name of path.split('/').filter(Boolean)) {
      if (!branch.children.has(name)) branch.children.set(name, { wanted: false, children: new Map() });
      branch = branch.children.get(name)!;
    }
    branch.wanted = true;
  }
  return root;
}

/** The entries that a snapshot has at these paths. `searched` remembers trees, which snapshots mostly share. */
async function entriesAt(
  { trees }: Repository,
  record: SnapshotRecord,
  root: Branch,
  searched: Set<string>,
  signal: AbortSignal | undefined,
): Promise<Map<string, Entry>> {
  const found = new Map<string, Entry>();
  const visit = async (folder: string, tree: Buffer, { children }: Branch): Promise<void> => {
    const key = `${tree.toString('base64')}${folder}`;
    if (children.size === 0 || searched.has(key)) return;
    const before = found.size;
    for await (const batch of trees.batches(tree, signal)) {
      for (const entry of batch) {
        const branch = children.get(entry.name);
        if (!branch) continue;
        const path = childPath(folder, entry.name);
        // A folder that cannot be listed is stored empty.
        if (branch.wanted && (entry.type !== 'dir' || entry.files > 0)) found.set(path, entry);
        if (entry.type === 'dir') await visit(path, entry.content, branch);
      }
    }
    if (found.size === before) searched.add(key);
  };
  await visit('/', rootOf(record), root);
  return found;
}

/** A copy of a repository gives its snapshots other ids, but the same times. */
export const hasTimes = (snapshot: SnapshotTimes, { time, created }: SnapshotTimes): boolean =>
  snapshot.time === time && snapshot.created === created;

/** For each path that a backup warned of and could not store, the newest of the earlier snapshots that holds it. */
export async function findLastCopies(
  repository: Repository,
  record: SnapshotRecord,
  warnings: readonly Warning[],
  oldestFirst: readonly Snapshot[],
  signal: AbortSignal | undefined,
): Promise<Snapshot[]> {
  const warned = warnings.flatMap(({ path }) => (path === '' ? [] : [toTreePath(path)]));
  const lacking = new Set([...warned, ...(record.missingSources ?? [])]);
  const searched = new Set<string>();
  let branches = toBranches(lacking);
  /** Strikes off what a snapshot holds, and gives it. Nothing if that cannot be told. */
  const take = async (snapshot: SnapshotRecord): Promise<Entry[] | undefined> => {
    try {
      const found = await entriesAt(repository, snapshot, branches, searched, signal);
      // A source that went away during a backup is there only in part.
      for (const source of snapshot.missingSources ?? []) found.delete(source);
      for (const path of found.keys()) lacking.delete(path);
      if (found.size > 0) branches = toBranches(lacking);
      return [...found.values()];
    } catch (error) {
      if (error instanceof StorageError || isDamage(error)) return undefined;
      throw error;
    }
  };
  await take(record);
  const holders: SnapshotTimes[] = [];
  for (const snapshot of oldestFirst.toReversed()) {
    if (lacking.size === 0) break;
    const held = await take(snapshot);
    if (held?.length !== 0) holders.push(snapshot);
    // The folder may have lacked files even then, which older snapshots hold.
    if (held?.some(({ type }) => type === 'dir')) holders.push(...(snapshot.lastCopies ?? []));
  }
  return oldestFirst.filter((snapshot) => holders.some((holder) => hasTimes(snapshot, holder)));
}
