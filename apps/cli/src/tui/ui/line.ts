import { widthOf } from '../../output/table.js';
import { printable } from '../../output/text.js';

export type Tone = 'plain' | 'dim' | 'strong' | 'accent' | 'good' | 'warn' | 'bad' | 'cursor';

export interface Span {
  text: string;
  tone: Tone;
}

/** Text with tones. It may hold anything: `fit` makes it safe, and nothing is drawn without it. */
export type Line = string | Span | readonly Line[];

const toned =
  (tone: Tone) =>
  (text: string): Span => ({ text, tone });
export const dim = toned('dim');
export const strong = toned('strong');
export const accent = toned('accent');
export const good = toned('good');
export const warn = toned('warn');
export const bad = toned('bad');
export const cursor = toned('cursor');

/** A character with no width can come without end, so a line is cut at this many code units for each column. */
const UNITS_PER_COLUMN = 8;

function spansOf(line: Line): Span[] {
  if (typeof line === 'string') return [{ text: line, tone: 'plain' }];
  return 'text' in line ? [line] : line.flatMap(spansOf);
}

export function lineWidth(line: Line): number {
  return spansOf(line).reduce((sum, { text }) => sum + widthOf(printable(text)), 0);
}

/** As much of the start of a text as fits. */
function head(text: string, width: number): string {
  let kept = '';
  let left = width;
  for (const char of text) {
    left -= widthOf(char);
    if (left < 0) break;
    kept += char;
  }
  return kept;
}

/** Makes a line printable and exactly so wide, cutting it with an ellipsis or padding it. */
export function fit(line: Line, width: number): Span[] {
  const spans = spansOf(line).map(({ text, tone }) => ({
    text: printable(text.slice(0, (width + 1) * UNITS_PER_COLUMN)),
    tone,
  }));
  const tooWide = spans.reduce((sum, { text }) => sum + widthOf(text), 0) > width;
  const fitted: Span[] = [];
  let left = Math.max(0, width);
  for (const { text, tone } of spans) {
    const cut = tooWide && widthOf(text) >= left;
    const shown = cut ? (left > 0 ? `${head(text, left - 1)}…` : '') : text;
    if (shown) fitted.push({ text: shown, tone });
    left -= widthOf(shown);
    if (cut) break;
  }
  return left > 0 ? [...fitted, { text: ' '.repeat(left), tone: 'plain' }] : fitted;
}

/** One part at each end of a line. The left one gives way. */
export function spread(left: Line, right: Line, width: number): Line {
  return [fit(left, width - lineWidth(right) - 1), ' ', right];
}

/** The end of a text, which for a path says the most. */
export function tail(text: string, width: number): string {
  const safe = printable(text);
  if (widthOf(safe) <= width) return safe;
  return `…${[...head([...safe].reverse().join(''), width - 1)].reverse().join('')}`;
}

/** Breaks a paragraph between words, or within one that is too long. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let rest = printable(text);
  for (let part = head(rest, Math.max(2, width)); part !== rest; part = head(rest, Math.max(2, width))) {
    const space = rest.lastIndexOf(' ', part.length);
    lines.push(space > 0 ? rest.slice(0, space) : part);
    rest = rest.slice(space > 0 ? space + 1 : part.length);
  }
  return [...lines, rest];
}
