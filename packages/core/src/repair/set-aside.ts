import { isStorageFault, type Storage } from '@holdfast/storage';
import { unlessUnreadable } from '../repository/objects.js';

/** Copies a damaged object to `damaged/`, where nothing reads it and a person still can. It is skipped on a full disk. */
export async function keepOriginal(storage: Storage, key: string, bytes: Buffer, signal?: AbortSignal): Promise<void> {
  if (bytes.length === 0) return;
  try {
    await storage.delete(`damaged/${key}`, { signal });
    await storage.put(`damaged/${key}`, bytes, { signal });
  } catch (error) {
    if (!isStorageFault(error, 'full')) throw error;
  }
}

/** Moves a damaged object to `damaged/`. One that the disk will not give stays, since the fault may pass; that is false. */
export async function setAside(storage: Storage, key: string, signal?: AbortSignal): Promise<boolean> {
  const bytes = await unlessUnreadable(storage.get(key, { signal }));
  if (!bytes) return false;
  await keepOriginal(storage, key, bytes, signal);
  await storage.delete(key, { signal });
  return true;
}
