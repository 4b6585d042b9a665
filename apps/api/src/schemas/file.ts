import { z } from 'zod';
import { encodePath } from '../http/query.js';
import { Time } from './fields.js';

export const File = z
  .object({
    path: z.string(),
    encodedPath: z.string().describe('The path ready for a query, exact even where it is not UTF-8.'),
    name: z.string(),
    type: z.string().describe('`file`, `dir`, `symlink`, or a kind of special file.'),
    size: z.number().describe('For a folder, the size of all files beneath it.'),
    mtime: Time,
    mode: z.number(),
    uid: z.number(),
    gid: z.number(),
    target: z.string().optional().describe('Where a symbolic link points.'),
    files: z.number().optional().describe('How many files lie beneath a folder.'),
  })
  .meta({ id: 'File' });

export function withEncodedPath<Item extends { path: string }>(item: Item): Item & { encodedPath: string } {
  return { ...item, encodedPath: encodePath(item.path) };
}
