import { type BigIntStats, closeSync, lstatSync } from 'node:fs';
import { openSource, readFully } from '../backup/scan/open-source.js';
import { errnoOf } from '../error.js';
import { fsPath } from '../paths/bytes.js';
import { isDatabaseFile, SIDE_SUFFIXES, type SideSuffix } from './header.js';

export const SIDE_NAME = /-(journal|shm|wal)$/;

const JOURNAL_MAGIC = 'd9d505f920a163d7';
const MAGICS = { '-journal': JOURNAL_MAGIC, '-wal': '377f068' };

export interface SideFile {
  suffix: SideSuffix;
  path: string;
  stat: BigIntStats;
  /**
   * `inert` changes nothing: an index, an empty log, or a journal that TRUNCATE or PERSIST mode has finished with.
   * `pending` would be replayed over the database. `linked` is such a journal from a transaction over several databases;
   * it names another file, which SQLite may delete on replaying it. `foreign` only has the name.
   */
  state: 'inert' | 'pending' | 'linked' | 'foreign';
}

function lookAt(path: string): BigIntStats | undefined {
  try {
    return lstatSync(fsPath(path), { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (errnoOf(error) === 'ENAMETOOLONG') return undefined;
    throw error;
  }
}

export function isPlainFile(native: string): boolean {
  try {
    return lookAt(native)?.isFile() ?? false;
  } catch {
    return false;
  }
}

function stateOf(path: string, suffix: SideSuffix, stat: BigIntStats): SideFile['state'] | undefined {
  if (!stat.isFile()) return 'foreign';
  if (suffix === '-shm' || stat.size === 0n) return 'inert';
  let file: number | undefined;
  try {
    file = openSource(path);
    const hexAt = (position: number): string => {
      const bytes = Buffer.alloc(8);
      return bytes.toString('hex', 0, readFully(file!, bytes, position));
    };
    const head = hexAt(0);
    if (/^0*$/.test(head)) return 'inert';
    if (!head.startsWith(MAGICS[suffix])) return 'foreign';
    return suffix === '-journal' && hexAt(Number(stat.size) - 8) === JOURNAL_MAGIC ? 'linked' : 'pending';
  } catch (error) {
    return errnoOf(error) === 'ENOENT' ? undefined : 'pending';
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** What lies beside a database now. It opens no file that SQLite locks. */
export function sideFilesOf(database: string): SideFile[] {
  return SIDE_SUFFIXES.flatMap((suffix) => {
    const path = database + suffix;
    const stat = lookAt(path);
    const state = stat && stateOf(path, suffix, stat);
    return state ? [{ suffix, path, stat, state }] : [];
  });
}

/** Whether a path is a side file of a database that is there, and so may hold its commits. */
export function isSideOfDatabase(native: string): boolean {
  return SIDE_NAME.test(native) && isDatabaseFile(native.replace(SIDE_NAME, '')) && isPlainFile(native);
}
