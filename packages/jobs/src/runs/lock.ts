import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { tryFileLock } from '@holdfast/catalog';
import { HoldfastError, platformFolders, reasonOf } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';

/** Keeps every other process, and this one, from running the job until the result is disposed of. */
export function lockJob({ config, folders, env, onNotice }: Access, job: Job): Disposable | undefined {
  const folder = join((folders ?? platformFolders(env)).state, 'running');
  const name = createHash('sha256').update(`${config.path}\0${job.name}`).digest('hex').slice(0, 32);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const lock = tryFileLock(join(folder, name));
    if (lock) return lock;
  } catch (error) {
    // Two backups at once do no harm to a repository. No backup at all might.
    onNotice?.(`Cannot lock the job in ${folder}, so it runs without: ${reasonOf(error)}.`);
    return undefined;
  }
  throw new HoldfastError(
    'busy',
    `The job ${job.name} is already running.`,
    'Wait for it; `holdfast log` shows the run.',
  );
}
