import { z } from 'zod';

const CURSOR = 'The `next` of the page before.';

export const limit = z.coerce.number().int().min(1).max(1000).default(100);

export const cursorLike = (form: RegExp) =>
  z.string().regex(form, 'Must be the `next` of an earlier page').optional().describe(CURSOR);

export const paging = { limit, cursor: cursorLike(/^\d{1,15}$/) };

export function pageOf<Item extends z.ZodType>(item: Item) {
  return z
    .object({
      items: z.array(item),
      next: z.string().nullable().describe('The next cursor, or null on the last page.'),
    })
    .describe('One page.');
}

/** For lists whose cursor counts the items before it. */
export function sliceOf({ limit, cursor = '0' }: { limit: number; cursor?: string }): {
  offset: number;
  limit: number;
} {
  return { offset: Number(cursor), limit };
}

export function toPage<Item>({ items, next }: { items: Item[]; next: number | null }): {
  items: Item[];
  next: string | null;
} {
  return { items, next: next === null ? null : String(next) };
}
