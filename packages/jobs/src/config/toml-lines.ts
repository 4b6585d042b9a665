import { parse } from 'smol-toml';

const MARK = '__here';
const MAX_TRIES = 50;

function holds(text: string, keys: readonly string[]): boolean {
  try {
    return keys.reduce<unknown>((table, key) => Object(table)[key], parse(text)) !== undefined;
  } catch {
    return false;
  }
}

/**
 * The line where a nested key is written, or failing that its nearest parent. The parser keeps no positions, so each
 * place where the key's name occurs is renamed in turn, until the new name turns up in the right table.
 */
export function lineOfKey(text: string, keys: readonly string[]): number | undefined {
  let found: number | undefined;
  for (const [depth, key] of keys.entries()) {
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
