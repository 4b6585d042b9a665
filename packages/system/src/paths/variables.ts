import { homedir, hostname, userInfo } from 'node:os';
import { HoldfastError } from '../error.js';

/** `~` or `~sam` at the start, `${X}`, `$(command)`, `$X`, PowerShell's `$env:X`, and cmd.exe's `%X%`. */
export const VARIABLE = /^~(?:[a-z_][\w-]*)?(?=$|[\\/])|\$\{[^}]*\}|\$\([^)]*\)|\$(?:env:)?[a-z_]\w*|%[a-z_][\w()]*%/gi;

function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}

/** Shells know these without exporting them, and schedulers leave them out. */
const KNOWN = new Map([
  ['HOME', homedir],
  ['USER', userName],
  ['HOSTNAME', hostname],
]);

/** What one match of `VARIABLE` stands for. An empty variable counts as unset: `$X/backups` must not become `/backups`. */
export function valueOfVariable(written: string): string | undefined {
  if (written.startsWith('~')) return written === '~' || written === `~${userName()}` ? homedir() : undefined;
  const name = written.replace(/^(\$\{?(env:)?|%)|[}%]$/gi, '');
  return (Object.hasOwn(process.env, name) && process.env[name]) || KNOWN.get(name)?.();
}

export function unsetVariable(written: string, text: string): HoldfastError {
  const problem = written.startsWith('~') ? `is another user's home folder` : 'is not set';
  const hint = 'Write the whole path, or set the variable. A scheduled run does not get the variables of your shell.';
  return new HoldfastError('config', `${written} in "${text}" ${problem}.`, hint);
}
