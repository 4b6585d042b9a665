import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isoWithOffset } from '@holdfast/repository';
import type { Warning } from '@holdfast/system';
import { HoldfastError, reasonOf } from '@holdfast/system';

export const STAMP = /^(\d{4})-(\d\d)-(\d\d)-(\d\d)(\d\d)$/;

export interface OldArchive {
  path: string;
  /** `YYYY-MM-DD-HHMM`, which sorts by time. */
  stamp: string;
  time: string;
}

/** One computer's archives, oldest first. */
export interface Computer {
  name: string;
  archives: OldArchive[];
}

/** A stamp is local time, and says nothing of its zone, so this machine's is assumed. */
function timeOf(stamp: string): string | undefined {
  if (!STAMP.test(stamp)) return undefined;
  const text = stamp.replace(STAMP, '$1-$2-$3T$4:$5');
  const asUtc = Date.parse(`${text}Z`);
  if (Number.isNaN(asUtc) || !new Date(asUtc).toISOString().startsWith(text)) return undefined;
  const time = Date.parse(text);
  return isoWithOffset(time, (asUtc - time) / 60_000);
}

function archivesIn(folder: string, names: string[], warnings: Warning[]): OldArchive[] {
  const archives: OldArchive[] = [];
  for (const name of names.filter((one) => /\.7z$/i.test(one)).sort()) {
    const path = join(folder, name);
    const stamp = name.slice(0, -3);
    const time = timeOf(stamp);
    if (time && statSync(path, { throwIfNoEntry: false })?.isFile()) archives.push({ path, stamp, time });
    else warnings.push({ path, message: 'Not imported: Backutil names its archives YYYY-MM-DD-HHMM.7z.' });
  }
  return archives;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    throw new HoldfastError('not-found', `Cannot read the folder ${folder}: ${reasonOf(error)}.`, HINT);
  }
}

const HINT = "Give Backutil's server_directory, or one computer's folder in it.";

/** `given` is one computer's folder, or the server directory, in which `only` picks a computer. */
export function findComputers(given: string, only: string | undefined): { computers: Computer[]; warnings: Warning[] } {
  const folder = resolve(given);
  const names = namesIn(folder);
  const warnings: Warning[] = [];
  const isWanted = (name: string): boolean => name.toLowerCase() === (only ?? name).toLowerCase();
  const computer = (name: string, archives: OldArchive[]): Computer[] =>
    archives.length > 0 ? [{ name: isWanted(name) ? (only ?? name) : name, archives }] : [];
  const computers = computer(basename(folder), archivesIn(folder, names, warnings));
  for (const name of computers.length > 0 ? [] : names.filter(isWanted).sort()) {
    const path = join(folder, name);
    try {
      if (statSync(path).isDirectory())
        computers.push(...computer(name, archivesIn(path, readdirSync(path), warnings)));
    } catch (error) {
      warnings.push({ path, message: `Cannot look for archives in it: ${reasonOf(error)}.` });
    }
  }
  if (computers.length > 0) return { computers, warnings };
  const whose = only === undefined ? '' : ` of ${only}`;
  throw new HoldfastError('not-found', `${folder} holds no archives${whose} named like 2021-03-26-1900.7z.`, HINT);
}
