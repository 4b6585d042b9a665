import { setImmediate as yieldToOthers } from 'node:timers/promises';

const BETWEEN_YIELDS = 1000;

export interface Slice {
  offset: number;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  /** The offset of the following page, or null on the last. */
  next: number | null;
}

/** Holds only one page of a list of any length, and lets the event loop turn while it skips to it. */
export async function takePage<Item>(list: AsyncIterable<Item> | Iterable<Item>, slice: Slice): Promise<Page<Item>> {
  const items: Item[] = [];
  let seen = 0;
  for await (const item of list) {
    if (items.length === slice.limit) return { items, next: seen };
    if (seen++ >= slice.offset) items.push(item);
    if (seen % BETWEEN_YIELDS === 0) await yieldToOthers();
  }
  return { items, next: null };
}
