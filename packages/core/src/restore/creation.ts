// Most new files can be created with their owner and mode, which spares two of the six system calls that each costs.
import { fstatSync } from 'node:fs';
import { sep } from 'node:path';
import type { Metadata } from './metadata.js';

const [user, group] = [process.getuid?.(), process.getgid?.()];
/** The last folder and mode that were looked at, and what came of creating a file there. */
let last = { folder: '', mode: -1, right: false };

/** A folder can hand its own group to a new file, so the mode must treat a group like everyone else. */
function isOrdinary({ uid, gid, mode, attributes, inheritsAcl }: Metadata): boolean {
  const isPlain = !attributes && !inheritsAcl && mode <= 0o777 && (((mode >> 3) ^ mode) & 7) === 0;
  return isPlain && uid === user && gid === group;
}

/** Any file but an ordinary one stays private until it has its owner. */
export function creationMode(meta: Metadata | undefined): number {
  return meta && isOrdinary(meta) ? meta.mode : 0o600;
}

/** The umask and a folder's group both have a say. They are the same for a file's siblings. */
export function wasCreatedRight(path: string, file: number, meta: Metadata): boolean {
  if (!isOrdinary(meta)) return false;
  const folder = path.slice(0, path.lastIndexOf(sep));
  if (folder !== last.folder || meta.mode !== last.mode) {
    const { uid, gid, mode } = fstatSync(file);
    last = { folder, mode: meta.mode, right: uid === user && gid === group && (mode & 0o7777) === meta.mode };
  }
  return last.right;
}
