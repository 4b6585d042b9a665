import { realpathSync } from 'node:fs';
import { splitNegation } from './patterns.js';
import { childPath, isWindows, isWithin, segmentsOf, toTreePath } from './tree-path.js';
import { isWindowsPath } from './typed-path.js';
import { unsetVariable, VARIABLE, valueOfVariable } from './variables.js';

/** Whether there is something at a tree path. */
type Holds = (path: string) => boolean;

const escaped = (path: string): string => path.replace(/[\\*?[]/g, '\\$&');

/** A folder under its own name and its real one, since a source given as `.` has the real one. */
function spellings(folder: string): string[] {
  try {
    return [folder, realpathSync.native(folder)];
  } catch {
    return [folder];
  }
}

/** Only a whole name, or `${X}`, is taken for a variable: `$RECYCLE.BIN` and `~$*` are everyday patterns. */
function expanded(pattern: string, sources: readonly string[], holds: Holds): string[] {
  if (pattern === '~' || pattern === '~/') return [];
  const slashed = /^(~|\.|%\w+%|\$\w+)\\\w/.test(pattern) ? pattern.replaceAll('\\', '/') : pattern;
  let readings = [''];
  let done = 0;
  for (const { 0: written, index } of slashed.matchAll(VARIABLE)) {
    const rest = slashed.slice(index + written.length);
    const wholeName = (index === 0 || slashed[index - 1] === '/') && /^(\/|$)/.test(rest);
    if (!wholeName && !written.startsWith('${')) continue;
    const value = valueOfVariable(written);
    if (value === undefined) {
      // Names such as `$tf/` and `routes/$id/x` are as common as variables in lower case are rare.
      const meant = written.startsWith('${') || (/^(\$[A-Z_\d]+|%.*)$/.test(written) && /[^/]/.test(rest));
      const asWritten = (source: string) =>
        holds(childPath(source, slashed.slice(0, index).replace(/^\//, '') + written));
      if (meant && !sources.map(asWritten).includes(true)) throw unsetVariable(written, pattern);
      continue;
    }
    const isRoot = index === 0 && (value.startsWith('/') || isWindowsPath(value));
    const values = isRoot ? spellings(value).map((one) => toTreePath(one).replace(/\/$/, '')) : [value];
    const between = slashed.slice(done, index);
    readings = readings.flatMap((start) => values.map((one) => start + between + escaped(one)));
    done = index + written.length;
  }
  return readings.map((start) => start + slashed.slice(done));
}

/** `Documents/Trash` as seen from above the source `~/Documents`, unless that holds a `Documents` of its own. */
function fromAbove(pattern: string, sources: readonly string[], holds: Holds): string[] {
  const parts = pattern.replace(/^\.\//, '').split(isWindows ? /[\\/]/ : '/');
  if (parts.length < 2 || parts[0] === '') return [];
  return sources.flatMap((source) => {
    const names = segmentsOf(source);
    const at = names.findIndex((_, from) => names.slice(from).every((name, step) => name === parts[step]));
    const rest = at < 0 ? '' : parts.slice(names.length - at).join('/');
    // It must not empty a folder that the user named.
    return /^[*/]*$/.test(rest) || holds(childPath(source, parts[0]!)) ? [] : [`${escaped(source)}/${rest}`];
  });
}

/**
 * A pattern in gitignore syntax, and after it the paths that a person means by it. These depend on the user and the
 * moment, so a snapshot stores them, and only `rulesAt` is applied when they are read again.
 */
export function readingsOf(line: string, sources: readonly string[], holds: Holds): string[] {
  const [negation, pattern] = splitNegation(line);
  const paths = expanded(pattern, sources, holds).flatMap((one) => [
    /^\.\/./.test(one) ? one.slice(1) : one,
    ...fromAbove(one, sources, holds),
  ]);
  return [...new Set([pattern, ...paths])].map((one) => negation + one);
}

/** On a command line `../x` starts from the working folder, and so does `./x` if that leads into a path given with it. */
export function fromWorkingFolder(line: string, paths: readonly string[]): string {
  const [negation, pattern] = splitNegation(line);
  const [, start, rest] = /^((?:\.\.?\/)+)(.+)$/s.exec(pattern) ?? [];
  if (start === undefined) return line;
  const folder = toTreePath(start);
  const inside = start.includes('..') || paths.some((path) => isWithin(folder, toTreePath(path)));
  return inside ? negation + childPath(escaped(folder), rest!) : line;
}

/** Whether a pattern is meant for one place, so that matching nothing is likely a mistake. */
export function looksLikePath(line: string): boolean {
  return !/^[!#*]/.test(line) && /\/[^/]|\w\\\w|^\$[A-Z_]+$|^%\w+%$/.test(line);
}
