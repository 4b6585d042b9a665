// Whose a new object or folder is, and who else may use it: whoever the repository's folder says.
import type { Stats } from 'node:fs';
import { type FileHandle, realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';

const GROUP = 0o2070;
const OTHERS = 0o007;
const STICKY = 0o1000;

export type Sharing = Pick<Stats, 'uid' | 'gid' | 'mode'>;

/** What a new entry of `folder` follows. It is nothing on Windows, and for the repository's folder itself. */
export async function sharingIn(folder: string, repository: string): Promise<Sharing | undefined> {
  if (process.platform === 'win32' || folder.length < repository.length) return undefined;
  const [real, top] = await Promise.all([realpath(folder), realpath(repository)]);
  // Otherwise a link would let the repository's owner have root make files of theirs in any folder.
  const { uid, gid, mode } = await stat(join(real, sep).startsWith(join(top, sep)) ? top : real);
  // `mkdir` lets everyone read, so only a folder that everyone may change counts as shared with everyone.
  const isOpenToAll = (mode & (STICKY | OTHERS)) === OTHERS;
  return { uid, gid, mode: 0o700 | (mode & (STICKY | GROUP | (isOpenToAll ? OTHERS : 0))) };
}

/** Only root may give a file away, and SMB and exFAT refuse all of this. The write goes on regardless. */
const succeeds = (change: Promise<void>): Promise<boolean> =>
  change.then(
    () => true,
    (error: NodeJS.ErrnoException) => {
      if (error.code === 'EDQUOT') throw error;
      return false;
    },
  );

export async function share(handle: FileHandle, { uid, gid, mode }: Sharing): Promise<void> {
  const made = await handle.stat();
  const hasGroup = made.gid === gid || (await succeeds(handle.chown(-1, gid)));
  // Another group gets no more than everyone does.
  const allowed = hasGroup ? mode : (mode & ~GROUP) | ((mode & OTHERS) << 3);
  // An object is never changed, so nobody else needs to write to it.
  const wanted = made.isDirectory() ? allowed : allowed & 0o644;
  if ((made.mode & 0o7777) !== wanted) await succeeds(handle.chmod(wanted));
  if (made.uid !== uid) await succeeds(handle.chown(uid, -1));
}
