import { closeSync, constants, openSync } from 'node:fs';

/** Whether this process belongs to a terminal, wherever its standard streams lead. Never so on Windows. */
export function hasControllingTerminal(): boolean {
  if (process.platform === 'win32') return false;
  try {
    closeSync(openSync('/dev/tty', constants.O_RDONLY | constants.O_NONBLOCK));
    return true;
  } catch {
    return false;
  }
}
