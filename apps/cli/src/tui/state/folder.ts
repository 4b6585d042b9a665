import { setImmediate as breathe } from 'node:timers/promises';
import type { ComparedEntry, ComparedFolder } from '@holdfast/core';

export const SORTS = ['name', 'size', 'time'] as const;
export type Sort = (typeof SORTS)[number];

const SLICE = 8192;

/** A folder's entries in every order, worked out beforehand so that no key has to wait for a sort. */
export interface SortedFolder extends ComparedFolder {
  orders: Record<Sort, number[]>;
  folded: string[];
  largest: number;
  counts: Record<'added' | 'changed' | 'deleted', number>;
}

const fold = (text: string): string => text.toLowerCase().normalize();

/** A stable sort that lets keys through while it works: slices are sorted alone, then merged in pairs. */
async function sortGently(
  items: number[],
  compare: (a: number, b: number) => number,
  signal?: AbortSignal,
): Promise<number[]> {
  if (items.length <= SLICE) return items.toSorted(compare);
  const left = await sortGently(items.slice(0, items.length >> 1), compare, signal);
  const right = await sortGently(items.slice(items.length >> 1), compare, signal);
  await breathe(undefined, { signal });
  // The built-in sort finds the two runs, and only merges them.
  return left.concat(right).sort(compare);
}

export async function sortFolder(folder: ComparedFolder, signal?: AbortSignal): Promise<SortedFolder> {
  const { entries } = folder;
  const counts = { added: 0, changed: 0, deleted: 0 };
  const folded: string[] = [];
  let largest = 0;
  for (const entry of entries) {
    if (entry.change) counts[entry.change]++;
    largest = Math.max(largest, entry.size);
    if (folded.push(fold(entry.name)) % SLICE === 0) await breathe(undefined, { signal });
  }
  const rank = (at: number): number => (entries[at]!.type === 'dir' ? 0 : 1);
  const byName = (a: number, b: number): number =>
    rank(a) - rank(b) || (folded[a]! < folded[b]! ? -1 : folded[a] === folded[b] ? 0 : 1);
  const name = await sortGently([...entries.keys()], byName, signal);
  const size = await sortGently(name, (a, b) => entries[b]!.size - entries[a]!.size, signal);
  const time = await sortGently(name, (a, b) => entries[b]!.mtime - entries[a]!.mtime, signal);
  return { ...folder, orders: { name, size, time }, folded, largest, counts };
}

export function arrange(folder: SortedFolder, sort: Sort, filter: string, onlyChanges: boolean): ComparedEntry[] {
  const { entries, folded, orders } = folder;
  const wanted = fold(filter);
  const shown: ComparedEntry[] = [];
  for (const at of orders[sort]) {
    const entry = entries[at]!;
    if ((!onlyChanges || entry.change) && (wanted === '' || folded[at]!.includes(wanted))) shown.push(entry);
  }
  return shown;
}
