import { accent, dim, type Line } from './line.js';

const ACROSS = ' ▏▎▍▌▋▊▉';
const UPWARD = ' ▁▂▃▄▅▆▇█';

/** A bar that fills a share of its width. Anything above nothing shows. */
export function bar(share: number, width: number): Line {
  const eighths = share > 0 ? Math.max(1, Math.round(Math.min(1, share) * width * 8)) : 0;
  return accent(('█'.repeat(eighths >> 3) + ACROSS[eighths % 8]!.trim()).padEnd(width));
}

export function progressBar(share: number, width: number): Line {
  const filled = Math.round(Math.max(0, Math.min(1, share)) * width);
  return [accent('█'.repeat(filled)), dim('░'.repeat(width - filled))];
}

/** Columns that rise from zero, the top row first. With more values than room, each column shows the last of its share. */
export function columns(values: readonly number[], width: number, height: number): string[] {
  const count = Math.min(values.length, width);
  const shown = Array.from({ length: count }, (_, at) => values[Math.ceil(((at + 1) * values.length) / count) - 1]!);
  const most = Math.max(1, ...shown);
  const each = Math.min(6, Math.floor(width / count));
  return Array.from({ length: height }, (_, row) =>
    shown
      .map((value) => {
        const eighths = Math.max(1, Math.round((value / most) * height * 8)) - (height - 1 - row) * 8;
        const block = UPWARD[Math.max(0, Math.min(8, eighths))]!;
        return each > 2 ? `${block.repeat(each - 1)} ` : block.repeat(each);
      })
      .join(''),
  );
}
