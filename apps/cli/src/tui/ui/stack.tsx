import { type ReactNode, useState } from 'react';
import type { Keyboard } from '../terminal/keyboard.js';
import { type Surface, SurfaceContext, WIDE } from './surface.js';

/** The title, the rule beneath it, the status line and the rule above the hints. */
const FRAME_ROWS = 4;

interface StackProps {
  root: ReactNode;
  columns: number;
  rows: number;
  keyboard: Keyboard;
  quit: () => void;
}

let lastId = 0;

/** Every open screen stays mounted, so that going back finds it as it was left. */
export function Stack({ root, columns, rows, keyboard, quit }: StackProps): ReactNode {
  const [screens, setScreens] = useState([{ id: 0, node: root }]);
  const hintRows = columns >= WIDE ? 1 : 2;
  const room = {
    columns,
    hintRows,
    width: Math.max(1, columns - 2),
    height: Math.max(1, rows - FRAME_ROWS - hintRows),
  };
  return screens.map(({ id, node }, depth) => {
    const keep = (count: number, next?: ReactNode): void => {
      const added = next ? [{ id: ++lastId, node: next }] : [];
      // A screen that has been closed may still hear from work that it began.
      setScreens((now) => (now[depth]?.id === id ? [...now.slice(0, count), ...added] : now));
    };
    const surface: Surface = {
      ...room,
      active: depth === screens.length - 1,
      isRoot: depth === 0,
      keyboard,
      open: (next) => keep(depth + 1, next),
      replace: (next) => keep(depth, next),
      back: () => keep(Math.max(1, depth)),
      restart: (...nodes) => setScreens(nodes.map((next) => ({ id: ++lastId, node: next }))),
      quit,
    };
    return (
      <SurfaceContext key={id} value={surface}>
        {node}
      </SurfaceContext>
    );
  });
}
