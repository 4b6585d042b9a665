import { getObject, listObjects, objectId, putObject, seal, unseal, type Vault } from '@holdfast/repository';
import { isDamage } from '@holdfast/system';
import { treeKey } from './census.js';

// Prune cannot tell what lies beneath a tree that it cannot read, so it stops there. Once repair has looked everywhere for
// a tree, it writes down here that the tree is gone, and prune may go on.

const FOLDER = 'lost/';
const KEY_BYTES = 32;

export interface LostTrees {
  includes(tree: Buffer): boolean;
  /** The keys of lists that cannot be read. */
  damaged: string[];
}

export async function readLostTrees(vault: Vault, signal: AbortSignal | undefined): Promise<LostTrees> {
  const lost = new Set<string>();
  const damaged: string[] = [];
  for (const { key } of (await listObjects(vault.storage, FOLDER, signal)).values()) {
    try {
      const list = unseal(vault.master, 'lost', await getObject(vault.storage, key, signal));
      for (let at = 0; at < list.length; at += KEY_BYTES) lost.add(list.toString('latin1', at, at + KEY_BYTES));
    } catch (error) {
      if (!isDamage(error)) throw error;
      damaged.push(key);
    }
  }
  return { includes: (tree) => lost.has(treeKey(tree).toString('latin1')), damaged };
}

/** Replaces the list. */
export async function writeLostTrees(vault: Vault, trees: Buffer[], signal: AbortSignal | undefined): Promise<void> {
  const earlier = await listObjects(vault.storage, FOLDER, signal);
  if (trees.length > 0) {
    const bytes = seal(vault.master, 'lost', Buffer.concat(trees.map(treeKey)), 0);
    await putObject(vault, FOLDER + objectId(bytes), bytes, { signal });
  }
  for (const { key } of earlier.values()) await vault.storage.delete(key, { signal });
}
