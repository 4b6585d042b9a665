import { strikeOff } from '../objects/roll.js';
import { listPins } from '../opening/reconcile-snapshots.js';
import type { Repository } from '../opening/repository.js';

/** The keys of a snapshot's pins, as they stand at the destination. */
export async function pinKeys(repository: Repository, snapshot: string, signal?: AbortSignal): Promise<string[]> {
  return [...(await listPins(repository, signal))].filter((key) => key.startsWith(`pins/${snapshot}.`));
}

export async function removePins(repository: Repository, keys: readonly string[], signal?: AbortSignal): Promise<void> {
  for (const key of keys) {
    await strikeOff(repository.storage, key, signal);
    await repository.storage.delete(key, { signal });
    repository.catalog.snapshots.removePin(key);
  }
}
