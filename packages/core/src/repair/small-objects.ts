import { markerIsSound, orphanedPins } from '../check/small-objects.js';
import { MARKER_KEY, objectId, README_KEY, shortId, snapshotKey } from '../format/layout.js';
import { sealJson } from '../format/seal.js';
import type { PinRecord, SnapshotRecord } from '../format/snapshot.js';
import type { Census } from '../prune/census.js';
import { writePin } from '../repository/commit.js';
import { readKeys, repositoryId } from '../repository/keys.js';
import { writeMarker } from '../repository/marker.js';
import { putObject, unlessGone } from '../repository/objects.js';
import type { Repository } from '../repository/repository.js';
import { pinKeys, removePins } from '../rotation/pin.js';
import { setAside } from './set-aside.js';

export interface RepairRun {
  repository: Repository;
  signal: AbortSignal | undefined;
  /** Hears each thing done, as a sentence. */
  did(what: string): void;
}

export async function repairMarker({ repository, signal, did }: RepairRun): Promise<void> {
  const { storage, master } = repository;
  const sound = await markerIsSound(repository, signal);
  if (sound && (await unlessGone(storage.get(README_KEY, { signal })))) return;
  // A key is only ever written again with the same bytes.
  for (const key of [MARKER_KEY, README_KEY]) await storage.delete(key, { signal });
  await writeMarker(storage, repositoryId(master), signal);
  did(`Wrote ${sound ? README_KEY : MARKER_KEY} again.`);
}

export async function repairKeys({ repository, signal, did }: RepairRun): Promise<void> {
  const { storage } = repository;
  for (const { id } of (await readKeys(storage, signal)).filter(({ intact }) => !intact)) {
    if (id === repository.keyId) {
      // It has just opened the repository, so the damage is in a part that does not matter.
      const bytes = await storage.get(`keys/${id}`, { signal });
      await putObject(repository, `keys/${objectId(bytes)}`, bytes, { signal, verify: true });
      repository.keyId = objectId(bytes);
      did(`Stored key ${shortId(id)} again, as ${shortId(repository.keyId)}.`);
    } else did(`Set the damaged key ${shortId(id)} aside. Add its password again with \`holdfast key add\`.`);
    await setAside(storage, `keys/${id}`, signal);
  }
}

/** Mends snapshots and pins, and gives the snapshots that are lost. */
export async function repairSnapshots({ repository, signal, did }: RepairRun, census: Census): Promise<string[]> {
  const { storage, catalog, master } = repository;
  const pins = census.catalog.snapshots.pins();
  const lost = new Set<string>();
  for (const { key } of census.view.damagedPins) {
    const { snapshot, record } =
      catalog.snapshots.pins().find((pin) => pin.key === key) ?? pins.find((pin) => pin.key === key)!;
    await writePin(repository, snapshot, JSON.parse(record) as PinRecord, signal);
    await removePins(repository, [key], signal);
    did(`Wrote a pin on snapshot ${shortId(snapshot)} again.`);
  }
  for (const { key } of census.view.damagedSnapshots) {
    const id = key.slice(-64);
    // Rot that leaves a file's size and time alone also leaves this machine's copy of the record.
    const remembered = catalog.snapshots.get(id);
    if (remembered) {
      const bytes = sealJson(master, 'snapshot', JSON.parse(remembered.record) as SnapshotRecord);
      const copy = objectId(bytes);
      await putObject(repository, snapshotKey(copy), bytes, { signal, verify: true });
      for (const { record } of pins.filter(({ snapshot }) => snapshot === id)) {
        await writePin(repository, copy, JSON.parse(record) as PinRecord, signal);
      }
      if (!(await setAside(storage, key, signal))) await storage.delete(key, { signal });
      did(`Wrote snapshot ${shortId(id)} again from this machine's catalog. It is now ${shortId(copy)}.`);
    } else {
      lost.add(id);
      if (!(await setAside(storage, key, signal))) {
        did(`Left snapshot ${shortId(id)}, which the disk cannot read. \`holdfast forget\` gives it up.`);
        continue;
      }
      did(`Set the unreadable snapshot ${shortId(id)} aside.`);
    }
    await removePins(repository, await pinKeys(repository, id, signal), signal);
  }
  for (const { snapshot } of await orphanedPins(repository, census, signal)) {
    await removePins(repository, await pinKeys(repository, snapshot, signal), signal);
    if (!lost.has(snapshot)) did(`Removed the pin of snapshot ${shortId(snapshot)}, which is gone.`);
    lost.add(snapshot);
  }
  return [...lost];
}
