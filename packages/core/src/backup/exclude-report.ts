import {
  compareNames,
  existsAsWritten,
  looksLikePath,
  partsBeyond,
  readingsOf,
  rulesAt,
  segmentsOf,
  sourcePath,
  type Warning,
} from '@holdfast/system';
import type { LeftOut } from '../source/survey.js';

const NAMED = 5;
/** What exclude files for a whole system name, on whichever system they were written. */
const SYSTEM_FOLDERS = /^(dev|media|mnt|proc|run|sys|tmp|var)$/;

/** Each pattern as the user typed it, with what it stands for. */
export type Excludes = [typed: string, readings: string[]][];

const onDisk = (path: string): boolean => existsAsWritten(sourcePath(path));

export function readExcludes(patterns: readonly string[], sources: readonly string[]): Excludes {
  return patterns.map((typed) => [typed, readingsOf(typed, sources, onDisk)]);
}

function isFromRoot(rule: string): boolean {
  const top = /^\/([^/]+)/.exec(rule)?.[1];
  return top !== undefined && (SYSTEM_FOLDERS.test(top) || onDisk(`/${top}`));
}

/** Follows what a backup leaves out, to say where a pattern did less or more than its writer will have expected. */
export class ExcludeReport {
  readonly #excludes: Excludes;
  /** Patterns that look like paths and have met nothing so far. */
  readonly #idle: Map<string, string[]>;
  /** For each pattern that reads as a path from the root, what it removed from inside a source. */
  readonly #removed = new Map<string, { rules: string[]; count: number; paths: string[] }>();
  /** For each source, the pattern that each of its rules comes from. */
  readonly #origins = new Map<string, Map<string, string>>();

  constructor(excludes: Excludes) {
    this.#excludes = excludes;
    this.#idle = new Map(excludes.filter(([typed]) => looksLikePath(typed)));
    for (const [typed, readings] of excludes)
      if (!typed.startsWith('./'))
        this.#removed.set(typed, { rules: readings.filter(isFromRoot), count: 0, paths: [] });
  }

  /** Gives the rule as the user wrote it. */
  add({ path, rule, source }: LeftOut): string {
    const names = segmentsOf(path);
    const origins = source === undefined ? undefined : this.#originsAt(source);
    const typed = origins?.get(rule) ?? rule;
    this.#idle.delete(typed);
    // A pattern has not failed where another came first, to the same name or to a folder above it.
    const leadsHere = (reading: string, typed: string): boolean => {
      const parts = reading.replace(/^\/|\/$/g, '').split('/');
      const inSource = source === undefined || /^[~$%]/.test(typed) ? [] : [names.slice(segmentsOf(source).length)];
      return [names, ...inSource].some((way) => partsBeyond(parts, way).length > 0);
    };
    for (const [other, readings] of this.#idle)
      if (readings.some((one) => leadsHere(one, other))) this.#idle.delete(other);

    const removed = this.#removed.get(typed);
    if (source !== '/' && removed?.rules.includes(rule)) {
      removed.count++;
      removed.paths = [...removed.paths, path].sort(compareNames).slice(0, NAMED);
    }
    return typed;
  }

  notes(): Warning[] {
    const notes = [...this.#removed].flatMap(([typed, { count, paths }]): Warning[] => {
      const [path, ...others] = paths.map((one) => sourcePath(one));
      if (path === undefined) return [];
      const more = count > NAMED ? ` and ${count - NAMED} more` : '';
      const also = others.length > 0 ? ` So are ${others.join(', ')}${more}.` : '';
      return [
        { path, message: `Left out by ${typed}, which counts from each source as well as from the root.${also}` },
      ];
    });
    if (this.#idle.size === 0) return notes;
    const [what, idle] = [this.#idle.size > 1 ? 'patterns' : 'pattern', [...this.#idle.keys()].join(', ')];
    return [...notes, { path: '', message: `The exclude ${what} ${idle} matched nothing.` }];
  }

  #originsAt(source: string): Map<string, string> {
    const pairs = ([typed, readings]: Excludes[number]) =>
      rulesAt(source, readings).map((rule) => [rule, typed] as const);
    if (!this.#origins.has(source)) this.#origins.set(source, new Map(this.#excludes.flatMap(pairs)));
    return this.#origins.get(source)!;
  }
}
