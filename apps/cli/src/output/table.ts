import { eastAsianWidth } from 'get-east-asian-width';
import { printable } from './text.js';

export function widthOf(text: string): number {
  if (!/[^\0-\x7f]/.test(text)) return text.length;
  let width = 0;
  for (const char of text) width += /[\p{M}\p{Cf}]/u.test(char) ? 0 : eastAsianWidth(char.codePointAt(0)!);
  return width;
}

/** Lines up rows beneath their headings. A heading that starts with `>` is set flush right. Cells are made printable. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const cells = [headings.map((heading) => heading.replace(/^>/, '')), ...rows].map((row) => row.map(printable));
  const widths = headings.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, widthOf(row[column] ?? '')), 0),
  );
  const fit = (cell: string, column: number): string => {
    const gap = ' '.repeat(widths[column]! - widthOf(cell));
    return headings[column]!.startsWith('>') ? gap + cell : cell + gap;
  };
  return cells.map((row) => row.map(fit).join('  ').trimEnd());
}
