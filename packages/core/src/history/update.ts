import { setImmediate as breathe } from 'node:timers/promises';
import type { CatalogView, Repository } from '@holdfast/repository';
import { rootOf, type SnapshotRecord, shortId } from '@holdfast/repository';
import type { OperationOptions } from '@holdfast/system';
import { isDamage, reasonOf } from '@holdfast/system';
import { mergeTree } from './merge.js';

/** A sweep reads the whole history, so a backup leaves it until this many snapshots have been forgotten. */
const SWEEP_AFTER = 16;

export interface HistoryUpdate {
  /** How many snapshots were added. */
  added: number;
  /** Snapshots whose folders cannot all be read. Answers leave them out. */
  damaged: string[];
}

async function add({ catalog, trees }: Repository, id: string, signal: AbortSignal | undefined): Promise<void> {
  const row = catalog.snapshots.get(id);
  if (!row) return;
  const snapshot = { ...(JSON.parse(row.record) as SnapshotRecord), id };
  await trees.withCached(
    () =>
      catalog.history.add(snapshot, (writer, tree) =>
        mergeTree(writer, trees, rootOf(snapshot), tree === '' ? undefined : rootOf({ ...snapshot, tree })),
      ),
    signal,
  );
}

/** Brings the history up to date with the snapshots that the catalog knows. Call it before asking questions. */
export async function updateHistory(
  repository: Repository,
  options: OperationOptions & { name?: string | undefined } = {},
): Promise<HistoryUpdate> {
  const { signal, onProgress, onWarning } = options;
  const { history } = repository.catalog;
  const update: HistoryUpdate = { added: 0, damaged: [] };
  const wanted = history.unindexed(options.name);
  for (const [at, id] of wanted.entries()) {
    onProgress?.({ phase: `indexing snapshot ${at + 1} of ${wanted.length}` });
    await breathe();
    signal?.throwIfAborted();
    try {
      await add(repository, id, signal);
      update.added++;
    } catch (error) {
      if (!isDamage(error)) throw error;
      update.damaged.push(id);
      onWarning?.({
        path: '',
        message: `Snapshot ${shortId(id)} is damaged, and is left out. Run \`holdfast check\`.`,
      });
    }
  }
  if (history.forgotten() > 0) history.sweep();
  return update;
}

/** Adds a snapshot that has just been committed. It never fails: the snapshot is safe, and the next question adds it. */
export async function recordInHistory(
  repository: Repository,
  id: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  try {
    await add(repository, id, signal);
    if (repository.catalog.history.forgotten() >= SWEEP_AFTER) repository.catalog.history.sweep();
  } catch (error) {
    if (signal?.aborted) return;
    repository.notice(`The snapshot is stored, but is not yet in this machine's history: ${reasonOf(error)}`);
  }
}

/** The ids of the snapshots that exist but are not in the history, and so in no answer. */
export function unindexedSnapshots(view: CatalogView, { name }: { name?: string | undefined } = {}): string[] {
  return view.catalog.history.unindexed(name);
}
