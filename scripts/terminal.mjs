// Runs the built program in a pseudo-terminal, with an emulator that says what is on its screen.
import { fileURLToPath } from 'node:url';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';

export const PROGRAM = fileURLToPath(new URL('../dist/holdfast.js', import.meta.url));

const PATIENCE_MS = 120_000;

export function openInterface({ columns, rows, env, cwd }) {
  const terminal = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  const pty = spawn(process.execPath, [PROGRAM], { name: 'xterm-256color', cols: columns, rows, env, cwd });
  const ended = new Promise((resolve) => pty.onExit(resolve));
  const text = () =>
    Array.from({ length: rows }, (_, row) => terminal.buffer.active.getLine(row).translateToString(true)).join('\n');
  let onDrawn;
  pty.onData((data) => {
    const arrived = performance.now();
    terminal.write(data, () => onDrawn?.(arrived));
  });

  /** Sends keys, and gives the milliseconds until the output arrived that made the screen pass a test. */
  function press(keys, isDone) {
    const passes = () => (typeof isDone === 'string' ? text().includes(isDone) : isDone(text()));
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`Waited in vain for ${isDone} on\n${text()}`)), PATIENCE_MS);
      const sent = performance.now();
      onDrawn = (arrived) => {
        if (!passes()) return;
        clearTimeout(timer);
        onDrawn = undefined;
        resolve(arrived - sent);
      };
      if (keys) pty.write(keys);
      else onDrawn(sent);
    });
  }

  async function close() {
    pty.write('\x03');
    await ended;
  }

  return { terminal, text, press, close };
}
