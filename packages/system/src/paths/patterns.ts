import ignore, { type Ignore } from 'ignore';
import { isWindows, isWithin, segmentsOf, toTreePath } from './tree-path.js';

const OPTIONS = { ignorecase: isWindows, allowRelativePaths: true };
const compiled = new Map<string, Ignore>();

/** Gives the rule that a path falls under, if one does. */
export type Matcher = (relative: string, isFolder: boolean) => string | undefined;

/** Tests paths, relative to where the rules are anchored, against lines in gitignore syntax. */
export function matcherFor(rules: readonly string[]): Matcher {
  const key = rules.join('\n');
  if (!compiled.has(key)) {
    if (compiled.size >= 64) compiled.clear();
    compiled.set(key, ignore(OPTIONS).add(rules));
  }
  // An instance remembers every path that it has seen, so each caller gets its own, sharing the compiled rules.
  const matcher = ignore(OPTIONS).add(compiled.get(key)!);
  // The library's patterns do not cross line breaks, which names may hold.
  return (relative, isFolder) =>
    matcher.test(relative.replace(/[\n\r\u2028\u2029]/g, '\x01') + (isFolder ? '/' : '')).rule?.pattern;
}

export function splitNegation(line: string): [negation: string, pattern: string] {
  return line.startsWith('!') ? ['!', line.slice(1)] : ['', line];
}

const fits = (part: string, name: string): boolean =>
  /[\\*?[]/.test(part) || isWindows ? matcherFor([`/${part}`])(name, true) !== undefined : part === name;

/** What is left of a pattern's parts once a path's names are used up, for each way in which they fit. */
export function partsBeyond(parts: readonly string[], names: readonly string[]): string[][] {
  const skipping = (at: number): number[] => (parts[at] === '**' ? [at, ...skipping(at + 1)] : [at]);
  let reached = [0];
  for (const name of names) {
    const step = (at: number): number[] =>
      parts[at] === '**' ? [at] : parts[at] && fits(parts[at], name) ? [at + 1] : [];
    reached = [...new Set(reached.flatMap(skipping).flatMap(step))];
  }
  return reached.map((at) => parts.slice(at));
}

const asPath = (pattern: string): string => (/^[a-z]:[\\/]/i.test(pattern) ? toTreePath(pattern) : pattern);

/** Whether a rule is a whole path with wildcards. One that begins with a wildcard counts only from the folder. */
export function isWildPath(line: string): boolean {
  return /^\/[^*?[]/.test(asPath(splitNegation(line)[1])) && /[\\*?[]/.test(line);
}

/** What a whole path, which may hold wildcards, says about the inside of a folder. */
function beneath(path: string, folder: string, wildPaths: boolean): string[] {
  if (folder === '/' || !path.startsWith('/')) return [];
  if (isWithin(path, folder)) return path.length > folder.length + 1 ? [path.slice(folder.length)] : [];
  if (!wildPaths || !isWildPath(path)) return [];
  return partsBeyond(segmentsOf(path), segmentsOf(folder))
    .map((parts) => `/${parts.join('/')}`)
    .filter((rest) => !/^\/(\*\*\/?\*?)?$/.test(rest));
}

/**
 * Anchors rules at a folder. One that spells out a whole path beneath the folder is understood too. With `wildPaths`, its
 * wildcards may also stand for the folder's own names.
 */
export function rulesAt(folder: string, lines: readonly string[], wildPaths = true): string[] {
  return lines.flatMap((line) => {
    const [negation, pattern] = splitNegation(line);
    return [line, ...beneath(asPath(pattern), folder, wildPaths).map((rest) => negation + rest)];
  });
}

/**
 * Rewrites the lines of an ignore file that lies `depth` folders below the anchor. They are only ever tried beneath that
 * folder, so wildcards can stand for its path, and no name needs escaping.
 */
export function nestedRules(text: string, depth: number): string[] {
  return text.split(/\r\n|\r|\n/).flatMap((line) => {
    if (line.trim() === '' || line.startsWith('#')) return [];
    const [negation, pattern] = splitNegation(line);
    const anchored = pattern.trimEnd().replace(/\/$/, '').includes('/');
    return [`${negation}/${'*/'.repeat(depth)}${anchored ? pattern.replace(/^\//, '') : `**/${pattern}`}`];
  });
}
