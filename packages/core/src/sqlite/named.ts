import { realPath } from '../backup/sources.js';
import { childPath, sourcePath } from '../paths/tree-path.js';
import { isDatabaseFile, SIDE_SUFFIXES } from './header.js';
import { isPlainFile } from './side-files.js';

/**
 * For each database among a folder's names that is itself a source: its name, then those of its side files, which no
 * listing shows. Behind a link they lie beside the real file, and go by the link's name.
 */
export function namedDatabases(folder: string, names: string[], sources: ReadonlySet<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const path = childPath(folder, name);
    if (!sources.has(path)) continue;
    try {
      const real = realPath(sourcePath(path));
      const sides = SIDE_SUFFIXES.filter((suffix) => isPlainFile(real + suffix));
      if (sides.length > 0 && isDatabaseFile(real)) groups.set(name, [name, ...sides.map((suffix) => name + suffix)]);
    } catch {
      // The scan reports a source that cannot be reached.
    }
  }
  return groups;
}
