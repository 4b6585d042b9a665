import { spawnSync } from 'node:child_process';
import { readdirSync, readlinkSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { attempt, fsPath, identityOf, textOf } from '@holdfast/system';

/** One look at every process serves the databases that are replaced within this time. */
const FRESH_MS = 250;

// A look fails where the process has ended, or belongs to somebody else.
const identityAt = (path: string): string | undefined =>
  attempt(() => identityOf(statSync(fsPath(path), { bigint: true })));

/** Every visible descriptor, by the last part of its file's name. A container knows the file by another path. */
function readDescriptors(): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const pid of (attempt(() => readdirSync('/proc')) ?? []).filter((name) => /^\d+$/.test(name))) {
    for (const number of attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
      const link = `/proc/${pid}/fd/${number}`;
      const target = attempt(() => textOf(readlinkSync(link, 'buffer')));
      if (!target?.startsWith('/')) continue;
      const links = found.get(basename(target));
      if (links) links.push(link);
      else found.set(basename(target), [link]);
    }
  }
  return found;
}

/**
 * Finds who has a file open. An idle connection in rollback mode holds no lock, so nothing else shows it. Windows needs
 * none of this: it refuses to replace a file that SQLite has open.
 */
export class OpenFiles {
  #descriptors = new Map<string, string[]>();
  #readAt = Number.NEGATIVE_INFINITY;

  /** The id of a process that has one of these files open, as far as the system tells. */
  userOf(paths: readonly string[]): string | undefined {
    if (process.platform === 'win32' || paths.length === 0) return undefined;
    if (process.platform !== 'linux') {
      const { stdout } = spawnSync('lsof', ['-t', '--', ...paths], { encoding: 'utf8', timeout: 10_000 });
      return /^\d+/.exec(stdout ?? '')?.[0];
    }
    if (performance.now() - this.#readAt > FRESH_MS) {
      this.#descriptors = readDescriptors();
      this.#readAt = performance.now();
    }
    for (const path of paths) {
      const identity = identityAt(path);
      const link = identity && this.#descriptors.get(basename(path))?.find((one) => identityAt(one) === identity);
      if (link) return link.split('/')[2];
    }
    return undefined;
  }
}
