import { useState } from 'react';
import type { Line } from './line.js';
import { useScroll } from './list.js';

const STEP = 20;

function shifted(line: Line, by: number): Line {
  if (typeof line === 'string') return line.slice(by).toWellFormed();
  return 'text' in line ? { ...line, text: line.text.slice(by).toWellFormed() } : line;
}

/** A window on a file's lines, which also moves sideways. */
export function useText(all: readonly Line[], height: number): ReturnType<typeof useScroll> {
  const scroll = useScroll(all, height);
  const [left, setLeft] = useState(0);
  const sideways = {
    keys: ['left', 'h', 'right', 'l'],
    shown: '←→',
    hint: 'sideways',
    help: 'Scroll sideways',
    run: (key: string) => setLeft(Math.max(0, left + (key === 'left' || key === 'h' ? -STEP : STEP))),
  };
  const lines = left > 0 ? scroll.lines.map((line) => shifted(line, left)) : scroll.lines;
  return { ...scroll, lines, bindings: [...scroll.bindings, sideways] };
}
