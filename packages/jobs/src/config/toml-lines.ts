import { attempt } from '@holdfast/system';
import { parse } from 'smol-toml';

const MARK = '__here';
const MAX_TRIES = 50;

/** The way to a setting. A number is a place in a list, and one value stands for a list of one. */
export type KeyPath = readonly (string | number)[];

const within = (table: unknown, key: string | number): unknown =>
  key === 0 && !Array.isArray(table) ? table : Object(table)[key];

function holds(text: string, keys: KeyPath): boolean {
  return attempt(() => keys.reduce(within, parse(text)) !== undefined) ?? false;
}

/**
 * The line where a nested key is written, or failing that its nearest parent. The parser keeps no positions, so each
 * place where the key's name occurs is renamed in turn, until the new name turns up in the right table.
 */
export function lineOfKey(text: string, keys: KeyPath): number | undefined {
  let found: number | undefined;
  for (const [depth, key] of keys.entries()) {
    if (typeof key === 'number') continue;
    const renamed = [...keys.slice(0, depth), key + MARK];
    const escaped = key.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    const asKey = new RegExp(`(?<![\\w-])${escaped}(?=["']?[ \\t]*[=.\\]])`, 'g');
    asKey.lastIndex = found ?? 0;
    const end = [...text.matchAll(asKey)]
      .slice(0, MAX_TRIES)
      .map((match) => match.index + key.length)
      .find((at) => holds(text.slice(0, at) + MARK + text.slice(at), renamed));
    if (end === undefined) break;
    found = end;
  }
  return found === undefined ? undefined : text.slice(0, found).split('\n').length;
}
