import type { Catalog } from '@holdfast/catalog';
import type { StoredObject } from '@holdfast/storage';
import { isDamage } from '../error.js';
import { indexKey, packKey } from '../format/layout.js';
import { decodeToc } from '../format/pack.js';
import { inParallel } from '../threads/parallel.js';
import { readIndexFile } from './index-files.js';
import { listObjects, unlessGone, type Vault } from './objects.js';
import { readPackToc } from './pack-toc.js';

export interface DamagedObject {
  key: string;
  message: string;
}

export interface PackSurvey {
  packs: Map<string, StoredObject>;
  indexFiles: Map<string, StoredObject>;
  /** The packs named by each index file that was read just now. */
  indexed: Map<string, string[]>;
  /** Packs that an index file read just now names, but that are not there. */
  absentPacks: Set<string>;
  /** What was found damaged just now. Into an empty catalog, that is every index file and pack whose outline is wrong. */
  damaged: DamagedObject[];
}

/** Makes a catalog agree with the packs that exist. The listing decides; index files only save reading each pack. */
export async function reconcilePacks(vault: Vault, catalog: Catalog, signal?: AbortSignal): Promise<PackSurvey> {
  // Read before listing. Another process may record a pack that the listing was too early for, and it must stay.
  const knownPacks = catalog.packs.all();
  const knownIndexFiles = new Set(catalog.packs.indexFiles());
  const indexFiles = await listObjects(vault.storage, 'index/', signal);
  const packs = await listObjects(vault.storage, 'packs/', signal);
  const survey: PackSurvey = { packs, indexFiles, indexed: new Map(), absentPacks: new Set(), damaged: [] };

  catalog.packs.remove(knownPacks.filter(({ id }) => !packs.has(id)).map(({ id }) => id));
  catalog.packs.removeIndexFiles([...knownIndexFiles].filter((id) => !indexFiles.has(id)));

  const doubtful = new Set(packs.keys());
  const touched = new Set<string>();
  const firstSeen: string[] = [];
  for (const { id, size, modified } of knownPacks) {
    const listed = packs.get(id);
    if (!listed) continue;
    if (listed.size !== size || (modified ?? listed.modified) !== listed.modified) touched.add(id);
    else doubtful.delete(id);
    if (modified === null && !touched.has(id)) firstSeen.push(id);
  }
  const noteListed = (id: string): void => catalog.packs.setListed(id, packs.get(id)!.size, packs.get(id)!.modified);
  if (firstSeen.length > 0) catalog.write(() => firstSeen.forEach(noteListed));

  const unread = [...indexFiles.keys()].filter((id) => !knownIndexFiles.has(id));
  await inParallel(unread, 4, async (indexFile) => {
    try {
      const indexed = await unlessGone(readIndexFile(vault, indexFile, signal));
      if (!indexed) return;
      const named = indexed.map(({ id }) => id);
      catalog.write(() => {
        for (const { id, size, toc } of indexed) {
          const listed = packs.get(id);
          if (!listed) survey.absentPacks.add(id);
          else {
            const sound = listed.size === size ? 1 : 0;
            catalog.packs.add({ id, size: listed.size, modified: listed.modified, sound, indexFile }, decodeToc(toc));
          }
        }
        catalog.packs.addIndexFile(indexFile, named);
      });
      survey.indexed.set(indexFile, named);
      for (const { id, size } of indexed) if (packs.get(id)?.size === size && !touched.has(id)) doubtful.delete(id);
    } catch (error) {
      if (!isDamage(error)) throw error;
      survey.damaged.push({ key: indexKey(indexFile), message: error.message });
    }
  });

  await inParallel(doubtful, 8, async (id) => {
    const { size, modified } = packs.get(id)!;
    const toc = await readPackToc(vault, id, size, signal);
    catalog.write(() => {
      catalog.packs.add({ id, size, modified, sound: toc ? 1 : 0, indexFile: null }, toc && decodeToc(toc));
      // A good ending does not clear a pack whose middle was found damaged, unless the pack has been replaced whole.
      if (!toc || catalog.packs.get(id)?.size !== size) catalog.packs.setSound(id, toc !== undefined);
      noteListed(id);
    });
    if (!toc)
      survey.damaged.push({ key: packKey(id), message: `${packKey(id)} is cut short or has a damaged ending.` });
  });
  return survey;
}
