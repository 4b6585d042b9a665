import {
  type BigIntStats,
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
import { setExactTime } from '@holdfast/system';
import { removeFolder } from './temp-folder.js';

const FACTS = ['mode', 'uid', 'gid', 'size', 'mtimeNs'] as const;

/** Whether what stands at the target can stay: a folder that can be written to, or the very same empty file. */
function canStay(old: BigIntStats, wanted: BigIntStats): boolean {
  if (wanted.isDirectory()) return old.isDirectory() && (old.mode & 0o700n) === 0o700n;
  return wanted.isFile() && wanted.size === 0n && FACTS.every((fact) => old[fact] === wanted[fact]);
}

/**
 * Makes `to` a copy of `from`: its files, folders and links, with their modes, owners and exact times. The entry named
 * `except` in either is left alone.
 */
export function copyTree(from: string, to: string, except?: string): void {
  const stat = lstatSync(from, { bigint: true });
  const old = lstatSync(to, { bigint: true, throwIfNoEntry: false });
  const stays = old && canStay(old, stat);
  if (stays && stat.isFile()) return;
  if (old && !stays) removeFolder(to);
  if (stat.isDirectory()) {
    mkdirSync(to, { recursive: true });
    const names = new Set(readdirSync(from));
    for (const name of readdirSync(to)) if (name !== except && !names.has(name)) removeFolder(`${to}/${name}`);
    for (const name of names) if (name !== except) copyTree(`${from}/${name}`, `${to}/${name}`);
  } else if (stat.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
  else if (stat.isFile()) copyFileSync(from, to);
  else throw new Error(`${from} is a special file, which cannot be copied.`);
  if (process.getuid?.() === 0) lchownSync(to, Number(stat.uid), Number(stat.gid));
  if (!stat.isSymbolicLink()) chmodSync(to, Number(stat.mode));
  const [seconds, nanos] = [Number(stat.mtimeNs / 1_000_000_000n), Number(stat.mtimeNs % 1_000_000_000n)];
  if (!setExactTime(to, seconds, nanos)) lutimesSync(to, stat.atime, seconds + nanos / 1e9);
}
