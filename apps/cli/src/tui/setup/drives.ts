import { accessSync, constants, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, isMountPoint } from '@holdfast/system';
import { formatBytes } from '../../output/text.js';
import type { Offer } from '../ui/ask.js';
import { foldersIn } from '../ui/path-field.js';

const MOUNT_FOLDERS = ['/media', '/run/media', '/mnt', '/Volumes'];

const foldersAt = (path: string): string[] => foldersIn(path).map((name) => join(path, name));

/** Desktops mount a drive in a folder named after the user, so the level below is searched too. */
function mountsIn(folder: string, depth = 2): string[] {
  return foldersAt(folder).flatMap(
    (path) => attempt(() => (isMountPoint(path) ? [path] : depth > 1 ? mountsIn(path, depth - 1) : [])) ?? [],
  );
}

/** A place for a repository on each attached drive that can be written to. */
export function attachedDrives(folders = MOUNT_FOLDERS): Offer[] {
  const letters = [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:`);
  const drives =
    process.platform === 'win32'
      ? letters.filter((drive) => drive !== process.env.SystemDrive).map((drive) => `${drive}\\`)
      : folders.flatMap((folder) => mountsIn(folder));
  return drives.flatMap((drive) => {
    try {
      accessSync(drive, constants.W_OK);
      const { bavail, bsize } = statfsSync(drive);
      return [{ value: join(drive, 'holdfast'), note: `${formatBytes(bavail * bsize)} free` }];
    } catch {
      return [];
    }
  });
}
