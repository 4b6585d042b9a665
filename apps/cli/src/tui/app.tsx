import { Box, render } from 'ink';
import { Component, type ReactNode } from 'react';
import { type Workspace, WorkspaceContext } from './state/workspace.js';
import type { Display } from './terminal/display.js';
import { Keyboard } from './terminal/keyboard.js';
import { ColourContext } from './ui/lines.js';
import { Stack } from './ui/stack.js';

export interface AppOptions {
  display: Display;
  workspace: Workspace;
  root: ReactNode;
  colour: boolean;
  onQuit: () => void;
  onCrash: (error: unknown) => void;
}

export interface App extends Disposable {
  press(key: string): void;
  /** Draws everything again, at the display's present size. */
  redraw(): void;
}

class Boundary extends Component<{ onCrash: (error: unknown) => void; children: ReactNode }, { crashed: boolean }> {
  override state = { crashed: false };

  static getDerivedStateFromError(): { crashed: boolean } {
    return { crashed: true };
  }

  override componentDidCatch(error: unknown): void {
    this.props.onCrash(error);
  }

  override render(): ReactNode {
    return this.state.crashed ? null : this.props.children;
  }
}

/** Mounts the screens on a display. */
export function mountApp({ display, workspace, root, colour, onQuit, onCrash }: AppOptions): App {
  // Laying out text is the costly part of a frame, so between keys that came together the screens are hidden.
  const tree = (visible: boolean): ReactNode => (
    <Boundary onCrash={onCrash}>
      <ColourContext value={colour}>
        <WorkspaceContext value={workspace}>
          <Box display={visible ? 'flex' : 'none'}>
            <Stack root={root} columns={display.columns} rows={display.rows} keyboard={keyboard} quit={onQuit} />
          </Box>
        </WorkspaceContext>
      </ColourContext>
    </Boundary>
  );
  const keyboard: Keyboard = new Keyboard((last) => ink.rerender(tree(last)));
  // `debug` makes Ink hand over each frame whole and at once, also where it believes that it runs in CI.
  const ink = render(tree(true), {
    stdout: display as unknown as NodeJS.WriteStream,
    debug: true,
    exitOnCtrlC: false,
    patchConsole: false,
    isScreenReaderEnabled: false,
  });
  return {
    press: (key) => keyboard.press(key),
    redraw: () => {
      display.invalidate();
      ink.rerender(tree(true));
    },
    [Symbol.dispose]: () => ink.unmount(),
  };
}
