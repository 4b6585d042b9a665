import { Box } from 'ink';
import { type ReactNode, useLayoutEffect } from 'react';
import { useStore } from '../state/store.js';
import { useWorkspace } from '../state/workspace.js';
import type { Binding, KeyTarget } from '../terminal/keyboard.js';
import { helpLines, hintLines } from './hints.js';
import { accent, dim, fit, type Line, lineWidth, spread, strong, warn } from './line.js';
import { Canvas, Lines } from './lines.js';
import { useScroll } from './list.js';
import { useSurface } from './surface.js';

export interface FrameProps extends Omit<KeyTarget, 'bindings'> {
  title: string;
  /** At the right of the title. */
  corner?: Line;
  /** The first binding of a key wins. Escape goes back unless it is bound here. */
  keys: readonly (Binding | false | undefined)[];
  lines: readonly Line[];
  /** A second pane, at the right. */
  aside?: { width: number; lines: readonly Line[] } | undefined;
  status?: Line;
  isHelp?: boolean;
}

/** The screen's own status, beside any notice or work under way. */
function StatusLine({ status }: { status: Line }): ReactNode {
  const { width } = useSurface();
  const { notice, tasks } = useWorkspace();
  const task = useStore(tasks).running.at(-1);
  const { bytes = 0, totalBytes } = task?.progress ?? {};
  const share = totalBytes ? ` ${Math.min(99, Math.floor((100 * bytes) / totalBytes))}%` : '…';
  const left = notice ? warn(notice.replaceAll('\n', ' ')) : status;
  return <Lines width={width} height={1} lines={[task ? spread(left, accent(task.title + share), width) : left]} />;
}

function Help({ title, bindings }: { title: string; bindings: readonly Binding[] }): ReactNode {
  const { height } = useSurface();
  const scroll = useScroll([...helpLines(bindings), '', dim('Ctrl-C quits from anywhere.')], height);
  return <Frame isHelp title={`Keys: ${title}`} keys={scroll.bindings} lines={scroll.lines} status={scroll.place} />;
}

/** What every screen is drawn in, and where its key table is put to use. */
export function Frame({
  title,
  corner = '',
  keys,
  lines,
  aside,
  status = '',
  onText,
  loading,
  isHelp,
}: FrameProps): ReactNode {
  const { width, height, hintRows, active, isRoot, keyboard, open, back } = useSurface();
  const taken = new Set<string>();
  // A key that types, or that an earlier row has, is not offered again.
  const usable = (rows: FrameProps['keys']): Binding[] =>
    rows.flatMap((row) => {
      const free = row ? row.keys.filter((key) => !taken.has(key) && !(onText && key.length === 1)) : [];
      for (const key of free) taken.add(key);
      return row && free.length > 0 ? [{ ...row, keys: free }] : [];
    });
  const own = usable(keys);
  const common = usable([
    !isRoot && {
      keys: ['escape', 'q'],
      hint: taken.has('escape') ? undefined : 'back',
      help: 'Go back',
      run: back,
      eager: true,
    },
    !isHelp && {
      keys: ['?', 'f1'],
      hint: 'help',
      help: 'Show these keys',
      eager: true,
      run: () => open(<Help title={title} bindings={bindings} />),
    },
  ]);
  const bindings: Binding[] = [...own, ...common];
  useLayoutEffect(() => {
    if (active) keyboard.attach({ bindings, onText, loading });
  });
  if (!active) return null;

  const heading = [accent('Holdfast'), dim(' › '), strong(title)];
  const beside = ({ width: room, lines: pane }: NonNullable<typeof aside>): Line[] =>
    Array.from({ length: height }, (_, row) => [fit(lines[row] ?? '', width - room - 3), dim(' │ '), pane[row] ?? '']);
  const body = aside ? beside(aside) : lines;
  const rule = dim('─'.repeat(width));
  return (
    <Box flexDirection="column" paddingX={1}>
      <Lines
        width={width}
        height={1}
        lines={[lineWidth(corner) < width - 20 ? spread(heading, corner, width) : heading]}
      />
      <Canvas top={1} left={1} width={width} height={height + 1} lines={[rule, ...body]} />
      <StatusLine status={status} />
      <Lines width={width} height={hintRows + 1} lines={[rule, ...hintLines(own, common, width, hintRows)]} />
    </Box>
  );
}
