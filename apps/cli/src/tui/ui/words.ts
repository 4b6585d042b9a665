import { homedir } from 'node:os';
import { sep } from 'node:path';
import type { ErrorReport, Warning } from '@holdfast/system';
import { warningText, withOwnCommand } from '../../output/own-command.js';
import { counted } from '../../output/text.js';
import { bad, dim, type Line, type Span, warn, wrap } from './line.js';

const UNITS = [
  ['year', 365 * 864e5],
  ['month', 30 * 864e5],
  ['day', 864e5],
  ['hour', 36e5],
  ['minute', 6e4],
] as const;

/** `3 hours ago`, `in 2 days`. */
export function relative(time: string, now = Date.now()): string {
  const distance = Date.parse(time) - now;
  const [unit, length] = UNITS.find(([, size]) => Math.abs(distance) >= size) ?? [];
  if (!unit) return distance > 1000 ? 'in a moment' : 'just now';
  const amount = counted(Math.round(Math.abs(distance) / length), unit);
  return distance > 0 ? `in ${amount}` : `${amount} ago`;
}

/** A path with `~` for the home folder. */
export function homely(path: string): string {
  const home = homedir();
  return home.length > 1 && (path === home || path.startsWith(home + sep)) ? `~${path.slice(home.length)}` : path;
}

/** For a message, which may name a command. */
export function paragraph(text: string, width: number, tone?: (text: string) => Span): Line[] {
  return wrapped(withOwnCommand(text), width, tone);
}

/** For text that must stay as it is, such as the lines of a summary. */
export function wrapped(text: string, width: number, tone?: (text: string) => Span): Line[] {
  return text.split('\n').flatMap((part) => wrap(part, Math.min(width, 110)).map((line) => tone?.(line) ?? line));
}

export function errorLines({ message, hint }: ErrorReport, width: number): Line[] {
  return [...paragraph(message, width, bad), ...paragraph(hint, width, dim)];
}

export function warningLines(warnings: readonly Warning[], width: number): Line[] {
  return warnings.flatMap(({ path, message }) => wrapped(warningText({ path: homely(path), message }), width, warn));
}
