import { posix, win32 } from 'node:path';

// Inside a snapshot every path is absolute and uses `/`. On Windows `C:\x` is `/C/x`, and `\\host\share` is
// `/UNC/host/share`. These "tree paths" are what core uses; people see the source's own form.

export const isWindows = process.platform === 'win32';

/** The tree path of something on this machine. A relative path is resolved against the working folder. */
export function localTreePath(path: string): string {
  return isWindows ? fromWindows(path) : posix.resolve(path);
}

/** The tree path for a PATH that a user gave, which may be in the form of the machine that made the snapshot. */
export function toTreePath(path: string): string {
  if (/^[a-z]:([\\/]|$)|^\\\\/i.test(path)) return fromWindows(path.length === 2 ? `${path}\\` : path);
  return path.startsWith('/') ? posix.resolve(path) : localTreePath(path);
}

function fromWindows(path: string): string {
  const full = win32
    .resolve(path)
    .replace(/^\\\\\?\\UNC/i, '\\')
    .replace(/^\\\\\?\\/, '');
  const rooted = full.startsWith('\\\\') ? `UNC${full.slice(1)}` : full[0]!.toUpperCase() + full.slice(2);
  return `/${rooted.split('\\').filter(Boolean).join('/')}`;
}

/** A tree path as it was written on a source of the given platform. */
export function sourcePath(path: string, platform: string = process.platform): string {
  if (platform !== 'win32') return path;
  const [, drive = '', ...rest] = path.split('/');
  if (drive === 'UNC') return `\\\\${rest.join('\\')}`;
  return drive.length === 1 ? `${drive}:\\${rest.join('\\')}` : path;
}

export function childPath(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}

export function segmentsOf(path: string): string[] {
  return path === '/' ? [] : path.slice(1).split('/');
}

/** Whether a path is a folder itself or lies beneath it. */
export function isWithin(path: string, folder: string): boolean {
  return folder === '/' || (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === '/'));
}
