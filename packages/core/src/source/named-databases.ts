import { attempt, childPath } from '@holdfast/system';
import { isDatabaseFile, SIDE_SUFFIXES } from './database-header.js';
import { isFileOrGone, isPlainFile, mayBeDatabaseFile, SIDE_NAME, sideFilesOf } from './side-files.js';
import { realPath } from './sources.js';
import type { Survey } from './survey.js';

// Which names of a folder belong together in a backup. A group is a name, then those that would be its side files.

/**
 * Goes by the listing alone. A program that connects for each write removes its side files and makes them again all
 * the time, and one that was dropped here for being gone would be stored as an ordinary file once it was back.
 */
export function listedGroups(survey: Survey, folder: string, names: string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  const isSide = (name: string): boolean =>
    SIDE_NAME.test(name) && isFileOrGone(survey.native(childPath(folder, name)));
  const sides = new Set(names.filter(isSide));
  for (const name of sides.size > 0 ? names : []) {
    const own = SIDE_SUFFIXES.map((suffix) => name + suffix).filter((side) => sides.has(side));
    if (own.length > 0) groups.set(name, [name, ...own]);
  }
  return groups;
}

/**
 * The groups where only some of a folder's names are sources. A database among them brings its side files, which no
 * listing shows. Behind a link they lie beside the real file, and go by the link's name.
 */
export function namedGroups(survey: Survey, folder: string, names: string[]): Map<string, string[]> {
  const groups = listedGroups(survey, folder, names);
  for (const name of names) {
    const path = childPath(folder, name);
    if (!survey.sources.has(path)) continue;
    try {
      const real = realPath(survey.native(path));
      const listed = groups.get(name) ?? [];
      const sides = SIDE_SUFFIXES.filter((suffix) => listed.includes(name + suffix) || isPlainFile(real + suffix));
      if (sides.length > 0 && isDatabaseFile(real)) groups.set(name, [name, ...sides.map((suffix) => name + suffix)]);
    } catch {
      // The scan reports a source that cannot be reached.
    }
  }
  return groups;
}

/** Whether a group's first file is a database now. A link that is a source is followed. */
export function leadsGroup(survey: Survey, path: string): boolean {
  const native = survey.native(path);
  return attempt(() => isDatabaseFile(survey.sources.has(path) ? realPath(native) : native)) ?? false;
}

/** For a group whose first file is left out: the names that are of no use without it. Look-alikes and sources stay. */
export function sidesLeftOut(survey: Survey, folder: string, [name, ...sides]: string[]): string[] {
  const native = survey.native(childPath(folder, name!));
  try {
    if (!mayBeDatabaseFile(native)) return [];
    const foreign = sideFilesOf(native).flatMap(({ state, suffix }) => (state === 'foreign' ? name + suffix : []));
    return sides.filter((side) => !foreign.includes(side) && !survey.sources.has(childPath(folder, side)));
  } catch {
    return [];
  }
}
