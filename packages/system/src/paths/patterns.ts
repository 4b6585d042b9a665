import ignore, { type Ignore } from 'ignore';
import { isWindows, isWithin, toTreePath } from './tree-path.js';

const OPTIONS = { ignorecase: isWindows, allowRelativePaths: true };
const compiled = new Map<string, Ignore>();

/** Tests paths, relative to where the rules are anchored, against lines in gitignore syntax. */
export function matcherFor(rules: readonly string[]): (relative: string, isFolder: boolean) => boolean {
  const key = rules.join('\n');
  if (!compiled.has(key)) {
    if (compiled.size >= 64) compiled.clear();
    compiled.set(key, ignore(OPTIONS).add(rules));
  }
  // An instance remembers every path that it has seen, so each caller gets its own, sharing the compiled rules.
  const matcher = ignore(OPTIONS).add(compiled.get(key)!);
  // The library's patterns do not cross line breaks, which names may hold.
  return (relative, isFolder) =>
    matcher.ignores(relative.replace(/[\n\r\u2028\u2029]/g, '\x01') + (isFolder ? '/' : ''));
}

function split(line: string): [negation: string, pattern: string] {
  return line.startsWith('!') ? ['!', line.slice(1)] : ['', line];
}

/** Anchors rules at a folder. One that spells out a whole path beneath the folder is understood too. */
export function rulesAt(folder: string, lines: readonly string[]): string[] {
  return lines.flatMap((line) => {
    const [negation, pattern] = split(line);
    const drive = /^[a-z]:[\\/]/i.test(pattern);
    const path = drive ? toTreePath(pattern) : pattern;
    const beneath = folder !== '/' && path.length > folder.length + 1 && isWithin(path, folder);
    return beneath ? [line, negation + path.slice(folder.length)] : [line];
  });
}

/**
 * Rewrites the lines of an ignore file that lies `depth` folders below the anchor. They are only ever tried beneath that
 * folder, so wildcards can stand for its path, and no name needs escaping.
 */
export function nestedRules(text: string, depth: number): string[] {
  return text.split(/\r\n|\r|\n/).flatMap((line) => {
    if (line.trim() === '' || line.startsWith('#')) return [];
    const [negation, pattern] = split(line);
    const anchored = pattern.trimEnd().replace(/\/$/, '').includes('/');
    return [`${negation}/${'*/'.repeat(depth)}${anchored ? pattern.replace(/^\//, '') : `**/${pattern}`}`];
  });
}
