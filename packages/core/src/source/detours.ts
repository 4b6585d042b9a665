import { opendirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { crc32 } from 'node:zlib';
import {
  attempt,
  bytesOf,
  diskOf,
  fsPath,
  HoldfastError,
  isMountPoint,
  isWithin,
  localTreePath,
  mountTable,
  reasonOf,
  sourcePath,
} from '@holdfast/system';
import { realPath, treePathsOf } from './sources.js';

/**
 * For a tree path, the native path from which it and all beneath it are read, such as its place in a file system's
 * snapshot. The longest path counts. One that leads to itself marks what the copy around it lacks, and is read live.
 */
export type Detours = Map<string, string>;

const restOf = (path: string, folder: string): string => path.slice(folder === '/' ? 1 : folder.length + 1);

function detourOf(detours: Detours, path: string): string | undefined {
  for (let folder = path; ; folder = posix.dirname(folder)) {
    if (detours.has(folder)) return folder;
    if (folder === '/') return undefined;
  }
}

/** Where a tree path is read from. */
export function readPath(detours: Detours | undefined, path: string): string {
  const folder = detours?.size ? detourOf(detours, path) : undefined;
  if (folder === undefined) return sourcePath(path);
  return folder === path ? detours!.get(folder)! : join(detours!.get(folder)!, restOf(path, folder));
}

const realTreePath = (native: string): string | undefined => attempt(() => localTreePath(realPath(native)));

/** Nothing for a file. */
function isEmptyFolder(native: string): boolean | undefined {
  return attempt(() => {
    const folder = opendirSync(fsPath(native));
    try {
      return folder.readSync() === null;
    } finally {
      folder.closeSync();
    }
  });
}

/** Whether a folder that is empty in a copy only stands for a file system that the copy does not reach into. */
export const isLeftOutOfCopy = (copy: string, live: string): boolean =>
  copy !== live && attempt(() => isMountPoint(live)) === true && isEmptyFolder(live) === false;

/** What is mounted beneath a folder, outermost first, by the paths at which a walk from there meets it. */
export function mountsBeneath(path: string): { path: string; type: string }[] {
  const real = realTreePath(sourcePath(path));
  return [...mountTable()]
    .filter(([point]) => real !== undefined && point !== real && isWithin(point, real))
    .map(([point, { type }]) => ({ path: posix.join(path, restOf(point, real!)), type }))
    .sort((a, b) => a.path.length - b.path.length);
}

export const outermost = (paths: readonly string[]): string[] =>
  paths.filter((path) => !paths.some((outer) => outer !== path && isWithin(path, outer)));

/** A copy that failed to appear must not pass for a source that was emptied. */
function checkedCopy(live: string, copy: string): string {
  const refusal = (fault: string): HoldfastError =>
    new HoldfastError(
      'failed',
      `${live} is to be read from ${copy}, ${fault}. No snapshot was made.`,
      'Check read_from, and that the copy is made and mounted before the backup.',
    );
  let isFolder: boolean;
  try {
    isFolder = statSync(fsPath(copy)).isDirectory();
  } catch (error) {
    throw refusal(`which cannot be reached (${reasonOf(error)})`);
  }
  if (attempt(() => statSync(fsPath(live)).isDirectory()) === !isFolder)
    throw refusal(isFolder ? 'which is a folder and not a file' : 'which is not a folder');
  if (isEmptyFolder(copy) && isEmptyFolder(live) === false) throw refusal('which is empty');
  return attempt(() => realPath(copy)) ?? copy;
}

/** The detours that `read_from` asks for. A dry run makes no copies, so it reads live what has none. */
export function askedDetours(readFrom: Record<string, string>, sources: readonly string[], dryRun = false): Detours {
  const detours: Detours = new Map();
  for (const [typed, copy] of Object.entries(readFrom)) {
    const [path = ''] = treePathsOf([typed]);
    if (!sources.some((source) => isWithin(source, path) || isWithin(path, source))) {
      const hint = 'Name a source, a folder that holds one, or a folder inside one.';
      throw new HoldfastError('usage', `read_from names ${typed}, which has nothing to do with any source.`, hint);
    }
    const check = (): string => checkedCopy(sourcePath(path), copy);
    const checked = dryRun ? attempt(check) : check();
    if (checked !== undefined) detours.set(path, checked);
  }
  // A copy of one file system shows only the folders that others are mounted on.
  for (const folder of [...detours.keys()]) {
    for (const { path } of mountsBeneath(folder))
      if (!detours.has(path) && !attempt(() => isMountPoint(readPath(detours, path))))
        detours.set(path, sourcePath(path));
  }
  // In the copy, a link on the way to a source could lead back to the live files.
  for (const source of outermost(sources)) {
    const folder = detourOf(detours, source);
    const [real, top] = [source, folder].map((path) => path && realTreePath(sourcePath(path)));
    if (folder === undefined || folder === source || !real || !top) continue;
    detours.set(
      source,
      isWithin(real, top) ? readPath(detours, posix.join(folder, restOf(real, top))) : sourcePath(source),
    );
  }
  return detours;
}

/**
 * A number for each copy's device that is the same in every backup, which the real one is not. Hard links are known by
 * their device, so they would all count as changed.
 */
export function steadyDevices(detours: Detours): Map<bigint, bigint> {
  const devices = new Map<bigint, bigint>();
  for (const [path, copy] of detours) {
    const [live, seen] = [sourcePath(path), copy].map((native) =>
      attempt(() => statSync(fsPath(native), { bigint: true }).dev),
    );
    if (seen !== undefined && seen !== live && !devices.has(seen))
      devices.set(seen, BigInt(crc32(bytesOf(path))) | (1n << 32n));
  }
  return devices;
}

/** Where the copies hold a live folder. */
export function copiesOf(detours: Detours, native: string): string[] {
  const real = realTreePath(native);
  return [...detours].flatMap(([path, copy]) => {
    const top = copy === sourcePath(path) ? undefined : realTreePath(sourcePath(path));
    return real && top && isWithin(real, top) ? join(copy, restOf(real, top)) : [];
  });
}

/**
 * Gives a check that the copies are still what they are now. Unmounting one leaves an empty folder, which a walk cannot
 * tell from a source that was emptied.
 */
export function watchCopies(detours: Detours = new Map()): () => void {
  // ZFS unmounts an idle snapshot, and mounts it again, under another device number, when it is opened.
  const look = (copy: string): string | undefined =>
    attempt(() => `${isEmptyFolder(copy)} ${diskOf(statSync(fsPath(copy), { bigint: true }))}`);
  const copies = [...detours].filter(([path, copy]) => copy !== sourcePath(path));
  const before = copies.map(([, copy]) => look(copy));
  return () => {
    const [path, copy] = copies.find(([, one], at) => look(one) !== before[at]) ?? [];
    if (path === undefined) return;
    throw new HoldfastError(
      'failed',
      `${sourcePath(path)} was being read from ${copy}, which was unmounted, emptied or replaced meanwhile. No snapshot was made.`,
      'See that nothing else, such as another job, removes the copy during the backup.',
    );
  };
}
