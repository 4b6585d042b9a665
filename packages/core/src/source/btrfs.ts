import { readdirSync, statfsSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import {
  attempt,
  childPath,
  fsPath,
  isWithin,
  matcherFor,
  nestedRules,
  rulesAt,
  segmentsOf,
  textOf,
} from '@holdfast/system';
import { statOf } from './database-stamp.js';
import { type Detours, mountsBeneath, outermost, readPath } from './detours.js';
import { IGNORE_FILE, readIgnoreFile } from './list-folder.js';
import { realPath } from './sources.js';

const BTRFS = 0x9123683e;
/** The inode number of every subvolume's top folder. */
const SUBVOLUME = 256n;

/** The folder at the top of a subvolume in which one user's backups keep their snapshots while they run. */
export const holderName = (): string => `.holdfast-snapshots-${process.geteuid!()}`;

// On some systems the number comes back signed.
const isOnBtrfs = (path: string): boolean => attempt(() => statfsSync(fsPath(path)).type >>> 0) === BTRFS;

export const isSubvolume = (path: string): boolean => attempt(() => statOf(path).ino) === SUBVOLUME && isOnBtrfs(path);

export const isHolder = (name: string, native: string): boolean =>
  /^\.holdfast-snapshots-\d+$/.test(name) && isSubvolume(dirname(native));

/** A stretch of the sources that one subvolume holds. */
export interface Part {
  path: string;
  /** Real paths. */
  real: string;
  subvolume: string;
}

export interface SnapshotPlan {
  parts: Part[];
  /** What lies on another file system, or in a subvolume whose top is not mounted. */
  live: string[];
}

function partAt(path: string): Part | undefined {
  const real = attempt(() => realPath(path));
  if (real === undefined || !isOnBtrfs(real)) return undefined;
  const { dev } = statOf(real);
  for (let subvolume = real; statOf(subvolume).dev === dev; subvolume = dirname(subvolume)) {
    if (statOf(subvolume).ino === SUBVOLUME) return { path, real, subvolume };
    if (subvolume === '/') break;
  }
  return undefined;
}

function foldersIn(folder: string): string[] {
  const entries = attempt(() => readdirSync(fsPath(folder), { encoding: 'buffer', withFileTypes: true })) ?? [];
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => textOf(name));
}

/** Whether the excludes, with the ignore files on the way down from a source, leave a folder out. */
function isIgnored(source: string, path: string, excludes: readonly string[]): boolean {
  const names = segmentsOf(path).slice(segmentsOf(source).length);
  const rules = names.flatMap((_, depth) => {
    const text = attempt(() => readIgnoreFile(posix.join(source, ...names.slice(0, depth), IGNORE_FILE)));
    return text === undefined ? [] : nestedRules(text, depth);
  });
  return matcherFor([...rulesAt(source, excludes), ...rules])(names.join('/'), true) !== undefined;
}

export interface PlanOptions {
  sources: readonly string[];
  excludes: readonly string[];
  oneFileSystem: boolean;
  /** What is read from elsewhere already. */
  detours: Detours;
  /** False where it is known that a subvolume has no others in it. */
  mayNest: (subvolume: string) => boolean;
}

/** Finds the subvolumes that hold the sources: their own, those nested in them, and those mounted beneath them. */
export function planSnapshots({ sources, excludes, oneFileSystem, detours, mayNest }: PlanOptions): SnapshotPlan {
  const plan: SnapshotPlan = { parts: [], live: [] };
  for (const source of outermost(sources)) {
    const matches = matcherFor(rulesAt(source, excludes));
    const mounts = new Map(mountsBeneath(source).map(({ path, type }) => [path, type]));
    const holdsSource = (path: string): boolean => sources.some((inner) => isWithin(inner, path));
    const isWanted = (path: string): boolean =>
      readPath(detours, path) === path &&
      (holdsSource(path) || matches(posix.relative(source, path), true) === undefined);
    // What is left out may be another user's, or hold a swap file, and then allows no snapshot.
    const isNeeded = (path: string): boolean => holdsSource(path) || !isIgnored(source, path, excludes);
    const add = (path: string, part: Part | undefined): void => {
      if (!part) return void plan.live.push(path);
      plan.parts.push(part);
      // Only root may ask btrfs where its subvolumes are, and its answers do not escape names.
      const folders = mayNest(part.subvolume) ? [path] : [];
      for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
        for (const name of foldersIn(folder)) {
          const inner = childPath(folder, name);
          if (mounts.has(inner) || !isWanted(inner) || isHolder(name, inner)) continue;
          if (attempt(() => statOf(inner).ino) !== SUBVOLUME) folders.push(inner);
          else if (isNeeded(inner)) add(inner, partAt(inner));
        }
      }
    };
    if (isWanted(source)) add(source, partAt(source));
    for (const [path, type] of mounts) {
      if (readPath(detours, path) !== path) continue;
      const isTaken = type === 'btrfs' && isWanted(path) && isNeeded(path) && (!oneFileSystem || holdsSource(path));
      add(path, isTaken ? partAt(path) : undefined);
    }
  }
  return plan;
}
