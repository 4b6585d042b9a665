import { hash } from 'node:crypto';
import { type BigIntStats, lstatSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fsPath } from '@holdfast/system';
import { readHead } from './open-source.js';
import { isRacy, NO_STAMP, stampOf } from './stamp.js';

/** The part of `-shm` that only a commit changes. */
const INDEX_HEADER_BYTES = 48;

export const statOf = (native: string): BigIntStats => lstatSync(fsPath(native), { bigint: true });

/**
 * One stamp for a database and its side files, given as native paths. Reading must not change it: a reader marks `-shm`,
 * and one that runs as root sets the owner of `-wal`, and so its ctime. The header of `-shm` counts, since a commit
 * becomes visible there, some time after its last write to `-wal`.
 */
export function databaseStamp([database, ...sides]: readonly string[], since: number): string {
  try {
    const logs = sides.filter((path) => !path.endsWith('-shm')).map(statOf);
    const stats = [statOf(database!), ...logs.map((stat) => Object.assign(stat, { ctimeNs: stat.mtimeNs }))];
    if (stats.some((stat) => isRacy(stat, since))) return NO_STAMP;
    if (sides.length === 0) return stampOf(stats[0]!);
    const index = sides.find((path) => path.endsWith('-shm'));
    const head = index && readHead(index, INDEX_HEADER_BYTES)?.toString('latin1');
    return hash('sha256', stats.map(stampOf).join('') + (head ?? ''), 'binary');
  } catch {
    return NO_STAMP;
  }
}

/** A file's stat, once it is so old that any further write must change it. Nothing if a write comes first. */
export async function restingStat(native: string): Promise<BigIntStats | undefined> {
  for (let first: string | undefined; ; await sleep(15)) {
    const since = Date.now();
    const stat = statOf(native);
    first ??= stampOf(stat);
    if (stampOf(stat) !== first) return undefined;
    if (!isRacy(stat, since)) return stat;
  }
}
