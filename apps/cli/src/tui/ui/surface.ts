import { createContext, type ReactNode, useContext } from 'react';
import type { Keyboard } from '../terminal/keyboard.js';

/** From this width the hints take one row, and some screens gain a second pane. */
export const WIDE = 130;

/** What a screen has to work with: its room, its keys, and its place in the stack of screens. */
export interface Surface {
  /** The room between the title and the status line, within the margins. */
  width: number;
  height: number;
  columns: number;
  hintRows: number;
  /** Whether it is the screen on top. Those beneath keep their state. */
  active: boolean;
  isRoot: boolean;
  keyboard: Keyboard;
  open(screen: ReactNode): void;
  /** Puts another screen in the place of this one. */
  replace(screen: ReactNode): void;
  back(): void;
  /** Closes every screen and opens these, the last on top. */
  restart(...screens: ReactNode[]): void;
  quit(): void;
}

export const SurfaceContext = createContext<Surface | undefined>(undefined);

export const useSurface = (): Surface => useContext(SurfaceContext)!;
