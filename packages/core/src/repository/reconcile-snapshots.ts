import type { Catalog } from '@holdfast/catalog';
import { listAll } from '@holdfast/storage';
import { isDamage } from '../error.js';
import { shortId } from '../format/layout.js';
import { unsealJson } from '../format/seal.js';
import { type PinRecord, type SnapshotRecord, toSnapshotRecord } from '../format/snapshot.js';
import { inParallel } from '../threads/parallel.js';
import { getObject, listObjects, unlessGone, type Vault } from './objects.js';
import type { DamagedObject } from './reconcile-packs.js';

export function recordSnapshot(
  catalog: Catalog,
  id: string,
  record: SnapshotRecord,
  size: number,
  modified: number | null,
): void {
  const { name, created } = record;
  catalog.snapshots.put({
    id,
    name,
    time: Date.parse(record.time),
    created,
    size,
    modified,
    record: JSON.stringify(record),
  });
}

/** Makes a catalog agree with the snapshots that exist, and gives those that cannot be read. */
export async function reconcileSnapshots(
  vault: Vault,
  catalog: Catalog,
  signal?: AbortSignal,
): Promise<DamagedObject[]> {
  const known = catalog.snapshots.listed();
  const listed = await listObjects(vault.storage, 'snapshots/', signal);
  for (const { id, size, modified } of known) {
    const object = listed.get(id);
    if (!object) catalog.snapshots.remove(id);
    else if (object.size === size && object.modified === modified) listed.delete(id);
  }
  const damaged: DamagedObject[] = [];
  await inParallel(listed, 16, async ([id, { key, size, modified }]) => {
    try {
      const bytes = await unlessGone(getObject(vault.storage, key, signal));
      if (!bytes) return catalog.snapshots.remove(id);
      recordSnapshot(catalog, id, toSnapshotRecord(unsealJson(vault.master, 'snapshot', bytes)), size, modified);
    } catch (error) {
      if (!isDamage(error)) throw error;
      catalog.snapshots.remove(id);
      damaged.push({ key, message: `Snapshot ${shortId(id)} is damaged and cannot be read.` });
    }
  });
  return damaged;
}

/** A pin's name starts with its snapshot's id, so a pin holds even when its reason cannot be read. */
export async function reconcilePins(vault: Vault, catalog: Catalog, signal?: AbortSignal): Promise<DamagedObject[]> {
  const known = new Set(catalog.snapshots.pins().map(({ key }) => key));
  const listed = (await listAll(vault.storage, 'pins/', { signal })).map(({ key }) => key);
  const keys = new Set(listed.filter((key) => /^pins\/[0-9a-f]{64}\.[0-9a-f]+$/.test(key)));
  for (const key of known) if (!keys.delete(key)) catalog.snapshots.removePin(key);
  const damaged: DamagedObject[] = [];
  await inParallel(keys, 16, async (key) => {
    const snapshot = key.slice('pins/'.length, key.indexOf('.'));
    const bytes = await unlessGone(vault.storage.get(key, { signal }));
    if (!bytes) return;
    let record: PinRecord = {
      version: 1,
      by: 'user',
      reason: 'The reason cannot be read.',
      time: new Date(0).toISOString(),
    };
    try {
      record = { ...record, ...unsealJson(vault.master, 'pin', bytes) };
    } catch (error) {
      if (!isDamage(error)) throw error;
      damaged.push({ key, message: `A pin on snapshot ${shortId(snapshot)} is damaged. It still holds.` });
    }
    catalog.snapshots.putPin({ key, snapshot, record: JSON.stringify(record) });
  });
  return damaged;
}
