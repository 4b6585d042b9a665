import { isStorageFault, type ListOptions, listAll, type Storage } from '@holdfast/storage';
import { isUnreadable } from './objects.js';

// A snapshot that a listing lacks may have been forgotten, or the listing may be wrong. The roll tells the two apart on
// any machine: each snapshot and pin has an empty entry, written after it and deleted before it. So an entry without its
// object means that nobody gave the object up. Objects from releases that kept no roll have no entry.

const ROLL = 'roll/';

/** Its entry says that the repository was without snapshots on purpose: it was new, or the last one was forgotten. */
export const NO_SNAPSHOTS = 'snapshots/none';

export function enrol(storage: Storage, key: string, signal?: AbortSignal): Promise<void> {
  return storage.put(ROLL + key, new Uint8Array(0), { signal });
}

/** For work that must go on when the destination is full. False if there was no room. */
export function enrolIfRoom(storage: Storage, key: string, signal?: AbortSignal): Promise<boolean> {
  return enrol(storage, key, signal).then(
    () => true,
    (error: unknown) => (isStorageFault(error, 'full') ? false : Promise.reject(error)),
  );
}

export function strikeOff(storage: Storage, key: string, signal?: AbortSignal): Promise<void> {
  return storage.delete(ROLL + key, { signal });
}

/** The keys that the roll names in one folder. */
export async function readRoll(storage: Storage, folder: string, options: ListOptions): Promise<Set<string>> {
  return new Set((await listAll(storage, ROLL + folder, options)).map(({ key }) => key.slice(ROLL.length)));
}

/** The snapshots' keys, and when each was enrolled. A restore needs no roll, so one that is withheld counts as empty. */
export async function enrolledSnapshots(storage: Storage, signal?: AbortSignal): Promise<Map<string, number | null>> {
  try {
    const entries = await listAll(storage, `${ROLL}snapshots/`, { signal });
    return new Map(entries.map(({ key, modified }) => [key.slice(ROLL.length), modified]));
  } catch (error) {
    if (isWithheld(error)) return new Map();
    throw error;
  }
}

/** Whether an object is there, by name and whatever the listings say. One that is refused or unreadable may well be. */
export async function mayExist(storage: Storage, key: string, signal?: AbortSignal): Promise<boolean> {
  try {
    await storage.get(key, { range: { offset: 0, length: 1 }, signal });
    return true;
  } catch (error) {
    if (isStorageFault(error, 'not-found')) return false;
    if (isWithheld(error)) return true;
    throw error;
  }
}

/** Whether a read failed in a way that concerns one object, and not the whole destination. */
export const isWithheld = (error: unknown): boolean => isUnreadable(error) || isStorageFault(error, 'denied');

export function isEnrolled(storage: Storage, key: string, signal?: AbortSignal): Promise<boolean> {
  return mayExist(storage, ROLL + key, signal);
}
