import {
  chmodSync,
  copyFileSync,
  lchownSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { setExactTime } from '@holdfast/system';

/** Copies files, folders and links with their modes, owners and exact times, and all but the path `except`. */
export function copyTree(from: string, to: string, except?: string): void {
  if (from === except) return;
  const stat = lstatSync(from, { bigint: true });
  if (stat.isDirectory()) {
    mkdirSync(to, { recursive: true });
    for (const name of readdirSync(from)) copyTree(join(from, name), join(to, name), except);
  } else if (stat.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
  else if (stat.isFile()) copyFileSync(from, to);
  else throw new Error(`${from} is a special file, which cannot be copied.`);
  if (process.getuid?.() === 0) lchownSync(to, Number(stat.uid), Number(stat.gid));
  if (!stat.isSymbolicLink()) chmodSync(to, Number(stat.mode));
  const [seconds, nanos] = [Number(stat.mtimeNs / 1_000_000_000n), Number(stat.mtimeNs % 1_000_000_000n)];
  if (!setExactTime(to, seconds, nanos)) lutimesSync(to, stat.atime, seconds + nanos / 1e9);
}
