import type { Binding } from '../terminal/keyboard.js';
import { accent, type Line, lineWidth } from './line.js';

const NAMES: Record<string, string> = {
  ' ': 'Space',
  escape: 'Esc',
  up: '↑',
  down: '↓',
  left: '←',
  right: '→',
  pageup: 'PgUp',
  pagedown: 'PgDn',
};

function keyName(key: string): string {
  return NAMES[key] ?? (key.length === 1 ? key : key.replace(/\b[a-z]/g, (c) => c.toUpperCase()).replace('+', '-'));
}

/** Lays out the hints. Those of `always` stay; when room is short the others give way, from the last. */
export function hintLines(
  optional: readonly Binding[],
  always: readonly Binding[],
  width: number,
  rows: number,
): Line[] {
  const hinted = optional.filter(({ hint }) => hint);
  for (let count = hinted.length; ; count--) {
    const lines: Line[][] = [[]];
    for (const { keys, shown, hint } of [...hinted.slice(0, count), ...always.filter(({ hint }) => hint)]) {
      const item = [accent(shown ?? keyName(keys[0]!)), ` ${hint}`];
      if (lineWidth([lines.at(-1)!, item]) > width) lines.push([]);
      lines.at(-1)!.push(item, '  ');
    }
    if (lines.length <= rows || count === 0) return lines;
  }
}

export function helpLines(bindings: readonly Binding[]): Line[] {
  const names = bindings.map(({ keys }) => keys.map(keyName).join(' '));
  const width = Math.max(...names.map((name) => name.length));
  return bindings.map(({ help }, row) => [accent(names[row]!.padEnd(width + 2)), help]);
}
