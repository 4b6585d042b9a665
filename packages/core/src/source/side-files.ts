import { type BigIntStats, lstatSync } from 'node:fs';
import { attempt, errnoOf, fsPath } from '@holdfast/system';
import { HEADER_BYTES, mayBeDatabase, SIDE_SUFFIXES, type SideSuffix } from './database-header.js';
import { openSource, readFully, readHead } from './open-source.js';

export const SIDE_NAME = /-(journal|shm|wal)$/;

const JOURNAL_MAGIC = 'd9d505f920a163d7';
/** The index starts with its version, in the machine's byte order. Encryption leaves all of these as they are. */
const MAGICS = { '-journal': new RegExp(`^${JOURNAL_MAGIC}`), '-wal': /^377f068/, '-shm': /^(18e22d00|002de218)/ };

export function hasSideMagic(name: string, head: Buffer): boolean {
  return SIDE_SUFFIXES.some((suffix) => name.endsWith(suffix) && MAGICS[suffix].test(head.toString('hex', 0, 8)));
}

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

/** Side files come and go, so one that is missing at this instant still counts. */
export function isFileOrGone(native: string): boolean {
  return attempt(() => lookAt(native)?.isFile() ?? true) ?? false;
}

export function isPlainFile(native: string): boolean {
  return attempt(() => lookAt(native)?.isFile()) ?? false;
}

function stateOf(path: string, suffix: SideSuffix, stat: BigIntStats): SideFile['state'] | undefined {
  if (!stat.isFile()) return 'foreign';
  if (suffix === '-shm' || stat.size === 0n) return 'inert';
  try {
    using file = openSource(path);
    const hexAt = (position: number): string => {
      const bytes = Buffer.alloc(8);
      return bytes.toString('hex', 0, readFully(file, bytes, position));
    };
    const head = hexAt(0);
    if (/^0*$/.test(head)) return 'inert';
    if (!MAGICS[suffix].test(head)) return 'foreign';
    return suffix === '-journal' && hexAt(Number(stat.size) - 8) === JOURNAL_MAGIC ? 'linked' : 'pending';
  } catch (error) {
    return errnoOf(error) === 'ENOENT' ? undefined : 'pending';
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

/** What cannot be read is judged by its size alone. */
function headOf(native: string): Buffer {
  try {
    return readHead(native, HEADER_BYTES) ?? Buffer.alloc(0);
  } catch {
    return Buffer.alloc(0);
  }
}

/** Whether a path holds a database, or what may be an encrypted one. */
export function mayBeDatabaseFile(native: string): boolean {
  const stat = lookAt(native);
  return stat?.isFile() === true && mayBeDatabase(Number(stat.size), headOf(native));
}

/** Whether a path is a side file of a database that is there, and so may hold its commits. */
export function isSideOfDatabase(native: string): boolean {
  if (!SIDE_NAME.test(native) || !isPlainFile(native)) return false;
  const database = native.replace(SIDE_NAME, '');
  return mayBeDatabaseFile(database) || (isPlainFile(database) && hasSideMagic(native, headOf(native)));
}
