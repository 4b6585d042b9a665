import { Box, Text, useStdout } from 'ink';
import { createContext, type ReactNode, useContext, useLayoutEffect } from 'react';
import type { Display } from '../terminal/display.js';
import { fit, type Line, type Tone } from './line.js';

/** The terminal's codes that turn each tone on and off. */
type Palette = Partial<Record<Tone, readonly [number, number]>>;

const BOLD = [1, 22] as const;
const SHAPES: Palette = { dim: [2, 22], strong: BOLD, cursor: [7, 27] };
const COLOURED: Palette = { ...SHAPES, accent: [36, 39], good: [32, 39], warn: [33, 39], bad: [31, 39] };
const UNCOLOURED: Palette = { ...SHAPES, accent: BOLD, warn: BOLD, bad: BOLD };

export const ColourContext = createContext(true);

interface LinesProps {
  lines: readonly Line[];
  width: number;
  height: number;
}

/** The only way that text reaches the terminal. */
function usePainted({ lines, width, height }: LinesProps): string[] {
  const palette = useContext(ColourContext) ? COLOURED : UNCOLOURED;
  return Array.from({ length: height }, (_, row) =>
    fit(lines[row] ?? '', width)
      .map(({ text, tone }) => {
        const codes = palette[tone];
        return codes ? `\x1b[${codes[0]}m${text}\x1b[${codes[1]}m` : text;
      })
      .join('')
      .trimEnd(),
  );
}

export function Lines(props: LinesProps): ReactNode {
  return (
    <Box flexDirection="column" width={props.width} flexShrink={0}>
      {usePainted(props).map((text, row) => (
        <Text key={row} wrap="truncate">
          {text || ' '}
        </Text>
      ))}
    </Box>
  );
}

/**
 * Many lines that change with every key. Ink goes over each cell of each frame several times, blank ones too, so these
 * go straight to the display, which puts them between Ink's.
 */
export function Canvas({ top, left, ...props }: LinesProps & { top: number; left: number }): ReactNode {
  const display = useStdout().stdout as unknown as Display;
  const rows = usePainted(props).map((text) => ' '.repeat(left) + text);
  useLayoutEffect(() => display.insert(top, rows));
  return null;
}
