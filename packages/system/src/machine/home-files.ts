// Under `sudo -E`, root works in a user's home. What it creates there must be the user's, or they are shut out of it.
import { existsSync, lchownSync, mkdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** Gives what root has just created to whoever owns the folder around it. */
export function handOver(path: string): void {
  if (process.geteuid?.() !== 0) return;
  try {
    const { uid, gid } = statSync(dirname(path));
    if (uid !== 0) lchownSync(path, uid, gid);
  } catch {
    // Some disks have no owners, or no regard for root.
  }
}

/** Makes sure of a folder and those above it. Each new one is private to the owner of the nearest that was there. */
export function makePrivateFolder(path: string): void {
  const missing: string[] = [];
  for (let at = resolve(path); !existsSync(at) && at !== dirname(at); at = dirname(at)) missing.unshift(at);
  mkdirSync(path, { recursive: true, mode: 0o700 });
  for (const folder of missing) handOver(folder);
}
