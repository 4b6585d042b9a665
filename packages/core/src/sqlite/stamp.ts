import { hash } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { isRacy, NO_STAMP, stampOf } from '../backup/scan/stamp.js';
import { fsPath } from '../paths/bytes.js';

/** One stamp for a database and its side files, given as native paths. Mere reading changes `-shm`, so that is left out. */
export function databaseStamp(group: readonly string[], since: number): string {
  try {
    const stats = group
      .filter((path, at) => at === 0 || !path.endsWith('-shm'))
      .map((path) => lstatSync(fsPath(path), { bigint: true }));
    if (stats.some((stat) => isRacy(stat, since))) return NO_STAMP;
    return group.length === 1 ? stampOf(stats[0]!) : hash('sha256', stats.map(stampOf).join(''), 'binary');
  } catch {
    return NO_STAMP;
  }
}
