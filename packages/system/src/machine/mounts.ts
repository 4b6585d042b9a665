import { hash } from 'node:crypto';
import { closeSync, constants, fstatSync, openSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../error.js';
import type { FileStat } from '../linux/file-stat.js';
import { textOf, textOfLatin1 } from '../paths/bytes.js';
import { fsPath, O_PATH } from '../paths/fs-path.js';

function mountNumber(descriptor: number): string | undefined {
  return attempt(() => /^mnt_id:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'))?.[1]);
}

/** Equal for two folders under one mount. A bind mount may be of the same device, but Linux numbers each mount. */
function mountOf(folder: string): string {
  if (process.platform !== 'linux') return String(statSync(fsPath(folder), { bigint: true }).dev);
  const descriptor = openSync(fsPath(folder), O_PATH | constants.O_DIRECTORY);
  try {
    return `${fstatSync(descriptor, { bigint: true }).dev}:${mountNumber(descriptor)}`;
  } finally {
    closeSync(descriptor);
  }
}

export function isMountPoint(folder: string): boolean {
  // The system would not tell the real path of this one.
  if (Buffer.byteLength(folder) > 4000 && process.platform === 'linux')
    return mountOf(folder) !== mountOf(`${folder}/..`);
  const real = textOf(realpathSync.native(fsPath(folder), 'buffer'));
  return mountOf(real) !== mountOf(dirname(real));
}

/** The type of the file system that `holdfast mount` makes. */
export const OWN_MOUNT_TYPE = 'fuse.holdfast';

export interface Mounted {
  /** As `major:minor`. */
  device: string;
  type: string;
  /** What was mounted, such as the path of a device. */
  source: string;
  /** Whether the file system takes writes, through this mount or another. */
  writable: boolean;
}

/** What Linux has mounted on each folder just now. Where mounts are stacked, it is the topmost. */
export function mountTable(): Map<string, Mounted> {
  const table = new Map<string, Mounted>();
  const plain = (point: string): string =>
    point.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));
  try {
    for (const line of readFileSync('/proc/self/mountinfo', 'latin1').split('\n')) {
      const [, , device = '', , point, ...rest] = line.split(' ');
      const [type = '', source = '', options = ''] = rest.slice(rest.indexOf('-') + 1);
      const mounted = { device, type, source: textOfLatin1(plain(source)), writable: options.startsWith('rw') };
      if (point) table.set(textOfLatin1(plain(point)), mounted);
    }
  } catch {
    // Other systems have no such list.
  }
  return table;
}

let listed: { table: Map<string, Mounted>; names: Set<string> } | undefined;

function listedMounts(): NonNullable<typeof listed> {
  if (listed) return listed;
  const table = mountTable();
  listed = { table, names: new Set([...table.keys()].map((point) => basename(point))) };
  return listed;
}

/** Asks nothing of the mount itself, which may be broken or another user's. */
function mountedAt(path: string, table: Map<string, Mounted>): Mounted | undefined {
  return attempt(() => table.get(join(textOf(realpathSync.native(fsPath(dirname(path)), 'buffer')), basename(path))));
}

export function isInMountTable(path: string): boolean {
  return mountedAt(path, listedMounts().table) !== undefined;
}

/** Whether `holdfast mount` shows snapshots here. It reads the table of mounts anew, so it is not for every name of a scan. */
export function isOwnMount(path: string): boolean {
  return mountedAt(path, mountTable())?.type === OWN_MOUNT_TYPE;
}

/** Whether something of this name was a mount point at a thread's first call. It costs no call to the system. */
export const isMountName = (name: string): boolean => listedMounts().names.has(name);

/** `isMountPoint` for a scan, which cannot afford to ask about every folder. It goes by the mounts at a thread's first call. */
export function isListedMountPoint(folder: string): boolean {
  return isMountName(basename(folder)) && isMountPoint(folder);
}

/** What a source's entry has for its `disk` when it is no mount point. */
export const NO_DISK = 1;

/** Tells one mounted disk from another by its top folder, since device numbers change from one mount to the next. */
export function diskOf({ ino, birthtimeNs }: FileStat): number {
  return NO_DISK + 1 + hash('sha256', `${ino}:${birthtimeNs}`, 'buffer').readUIntBE(0, 5);
}
