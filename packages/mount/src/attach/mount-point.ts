import { readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt, errnoOf, HoldfastError, isWithin, mountTable, OWN_MOUNT_TYPE, reasonOf } from '@holdfast/system';
import { systemCalls } from './descriptor.js';
import { detach } from './fusermount.js';

const ANOTHER = 'Name a new or empty folder, such as ~/snapshots.';

/** The real path of a folder that may not be there yet, or may be a mount that no longer answers. */
function placeOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (errnoOf(error) !== 'ENOENT' && errnoOf(error) !== 'ENOTCONN') throw error;
  }
  const place = join(placeOf(dirname(path)), basename(path));
  try {
    return placeOf(resolve(dirname(place), readlinkSync(place)));
  } catch {
    return place;
  }
}

/** What a killed `holdfast mount` leaves answers every question with ENOTCONN. */
async function clearStale(folder: string, onNotice: ((message: string) => void) | undefined): Promise<void> {
  while (mountTable().get(folder)?.type === OWN_MOUNT_TYPE) {
    if ((await statfs(folder).then(() => undefined, errnoOf)) !== 'ENOTCONN')
      throw new HoldfastError(
        'usage',
        `Snapshots are mounted on ${folder} already.`,
        'Use that mount, stop it, or name another folder.',
      );
    await detach(folder);
    onNotice?.(`Cleared the mount that an earlier run left on ${folder}.`);
  }
}

export interface MountPointOptions {
  /** The folders that the mount itself reads. If it lay in one, it would wait for its own answer. */
  ownFolders: readonly string[];
  onNotice?: (message: string) => void;
}

/** Makes sure that a folder can be mounted on, and clears a stale mount from it. Gives its real path. */
export async function checkMountPoint(path: string, { ownFolders, onNotice }: MountPointOptions): Promise<string> {
  systemCalls();
  if (path === '' || !path.isWellFormed())
    throw new HoldfastError(
      'usage',
      `The folder to mount on has ${path ? 'a name that is not UTF-8' : 'an empty name'}.`,
      ANOTHER,
    );
  let folder = resolve(path);
  try {
    folder = placeOf(folder);
    const isNear = (own: string): boolean => isWithin(folder, own) || isWithin(own, folder);
    const own = ownFolders
      .map((one) => resolve(one))
      .find((one) => isNear(one) || isNear(attempt(() => placeOf(one)) ?? one));
    if (own)
      throw new HoldfastError(
        'usage',
        `A mount on ${folder} would be in the way of Holdfast's own files in ${own}.`,
        ANOTHER,
      );
    await clearStale(folder, onNotice);
    if (readdirSync(folder).length > 0)
      throw new HoldfastError(
        'usage',
        `${folder} is not empty, and a mount would hide what it holds from you and from backups.`,
        ANOTHER,
      );
  } catch (error) {
    if (error instanceof HoldfastError) throw error;
    if (errnoOf(error) !== 'ENOENT')
      throw new HoldfastError('usage', `Cannot mount on ${folder}: ${reasonOf(error)}.`, ANOTHER);
  }
  return folder;
}
