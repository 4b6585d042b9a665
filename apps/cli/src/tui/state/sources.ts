import { posix } from 'node:path';
import { type ComparedEntry, type ComparedFolder, type CompareOptions, compareFolder } from '@holdfast/core';
import type { Repository, Snapshot } from '@holdfast/repository';

/** The sources that lie in no other. */
export function outermost({ sources }: Snapshot): string[] {
  const all = new Set(sources);
  const isInner = (path: string): boolean =>
    path !== '/' && (all.has(posix.dirname(path)) || isInner(posix.dirname(path)));
  return sources.filter((path) => !isInner(path));
}

/** The sources of two snapshots as one listing, each named by its path from `top`. */
export async function compareSources(
  repository: Repository,
  snapshot: Snapshot,
  top: string,
  options: CompareOptions,
): Promise<ComparedFolder> {
  const sources = new Set([snapshot, options.earlier ?? snapshot].flatMap(outermost));
  const entries: ComparedEntry[] = [];
  for (const folder of new Set([...sources].map((path) => posix.dirname(path)))) {
    for (const entry of (await compareFolder(repository, snapshot, folder, options)).entries) {
      const path = posix.join(folder, entry.name);
      if (sources.has(path)) entries.push({ ...entry, name: posix.relative(top, path) });
    }
  }
  return { exists: true, entries };
}
