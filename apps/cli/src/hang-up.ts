import { closeSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { hasControllingTerminal } from '@holdfast/system';

/**
 * Whether SIGHUP should stop this command. `nohup` has it ignored, but Node undoes that before any of our code runs, so
 * the answer comes from what else `nohup` does: it never leaves the output on a terminal.
 *
 * Where there is no terminal to hang up, somebody sent the signal on purpose. If that could leave after commands
 * waiting, it is a request to stop, unless the shell says in `_` that it started `nohup`.
 */
export function hangUpRule(): (hasAfterCommands: boolean) => boolean {
  const terminals = process.platform === 'win32' ? [] : [0, 1, 2].filter(isatty);
  // On its way out Node restores each terminal that is still open, and aborts with a core dump if one has hung up.
  process.once('exit', () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
  // Once the terminal has gone, there is no telling that there was one.
  if (process.platform === 'win32' || isatty(1) || isatty(2)) return () => true;
  const isOnPurpose = !hasControllingTerminal() && basename(process.env._ ?? '') !== 'nohup';
  return (hasAfterCommands) => hasAfterCommands && isOnPurpose;
}
