import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rmdir, statfs } from 'node:fs/promises';
import { join } from 'node:path';

const FUSE = 0x65735546;

/**
 * Makes a FUSE mount forget its listing of a folder beneath `root`. `rclone mount` keeps one for minutes, even through
 * writes to that folder, but drops it when the folder is renamed. So the folder is moved aside and back.
 */
export async function dropCachedListing(root: string, folder: string): Promise<void> {
  if (process.platform !== 'linux' || (await statfs(root)).type !== FUSE) return;
  const path = join(root, folder.replace(/\/$/, ''));
  const aside = `${path}.aside`;
  await mkdir(path, { recursive: true, mode: 0o700 });
  if (existsSync(aside)) await moveBack(aside, path);
  await rename(path, aside);
  await (existsSync(path) ? moveBack(aside, path) : rename(aside, path));
}

/** For a folder that has been made anew, after a kill or by another writer. */
async function moveBack(aside: string, path: string): Promise<void> {
  for (const name of await readdir(aside)) await rename(join(aside, name), join(path, name));
  await rmdir(aside);
}
