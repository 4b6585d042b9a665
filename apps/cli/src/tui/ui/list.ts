import { useRef, useState } from 'react';
import type { Binding } from '../terminal/keyboard.js';
import { cursor, dim, fit, type Line } from './line.js';

const clamp = (value: number, most: number): number => Math.max(0, Math.min(value, most));

function movement(move: (by: number) => void, page: number, verb: string): Binding[] {
  const either = (back: string[], forth: string[], by: number, help: string): Binding => ({
    keys: [...back, ...forth],
    help,
    run: (key) => move(back.includes(key) ? -by : by),
  });
  return [
    { ...either(['up', 'k'], ['down', 'j'], 1, `${verb} up or down`), shown: '↑↓', hint: verb.toLowerCase() },
    either(['pageup'], ['pagedown'], page, `${verb} by a page`),
    either(['home', 'g'], ['end', 'G'], Infinity, 'Go to the top or the bottom'),
  ];
}

export interface List<T> {
  index: number;
  current: T | undefined;
  select(index: number): void;
  bindings: Binding[];
  /** Draws the rows that are in view, and only those. */
  lines(width: number, draw: (item: T, width: number) => Line): Line[];
}

/** A cursor over any number of items. It starts at `start`, and does so again whenever `identity` changes. */
export function useList<T>(items: readonly T[], height: number, identity?: unknown, start?: () => number): List<T> {
  const [, redraw] = useState({});
  const place = useRef<{ identity: unknown; index: number; top: number }>(undefined);
  if (!place.current || place.current.identity !== identity)
    place.current = { identity, index: start?.() ?? 0, top: place.current?.top ?? 0 };
  const at = place.current;
  const index = clamp(at.index, items.length - 1);
  at.top = clamp(Math.min(index, Math.max(at.top, index - height + 1)), items.length - height);
  const select = (wanted: number): void => {
    at.index = clamp(wanted, items.length - 1);
    redraw({});
  };
  return {
    index,
    current: items[index],
    select,
    bindings: movement((by) => select(index + by), height, 'Move'),
    lines: (width, draw) =>
      items.slice(at.top, at.top + height).map((item, row) => {
        const line = draw(item, width - 2);
        if (at.top + row !== index) return ['  ', line];
        return cursor(
          fit(['› ', line], width)
            .map(({ text }) => text)
            .join(''),
        );
      }),
  };
}

/** A window on lines of text. */
export function useScroll(all: readonly Line[], height: number): { lines: Line[]; place: Line; bindings: Binding[] } {
  const [wanted, setTop] = useState(0);
  const last = all.length - height;
  const top = clamp(wanted, last);
  return {
    lines: all.slice(top, top + height),
    place: last > 0 ? dim(`lines ${top + 1}-${top + height} of ${all.length}`) : '',
    bindings: last > 0 ? movement((by) => setTop(clamp(top + by, last)), height, 'Scroll') : [],
  };
}
