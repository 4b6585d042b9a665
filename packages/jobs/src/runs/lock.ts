import { createHash } from 'node:crypto';
import { dirname, join } from 'node:path';
import { tryFileLock } from '@holdfast/catalog';
import { HoldfastError, machineFolder, makePrivateFolder, platformFolders, reasonOf } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';

/** Where the state folder keeps one kind of thing for a job. */
export function jobFile({ config, folders, env }: Access, kind: string, job: string): string {
  const name = createHash('sha256').update(`${config.path}\0${job}`).digest('hex').slice(0, 32);
  return join(machineFolder((folders ?? platformFolders(env)).state), kind, name);
}

/** Keeps every other process, and this one, from running the job until the result is disposed of. */
export function lockJob(access: Access, job: Job): Disposable | undefined {
  const file = jobFile(access, 'running', job.name);
  const folder = dirname(file);
  try {
    makePrivateFolder(folder);
    const lock = tryFileLock(file);
    if (lock) return lock;
  } catch (error) {
    // Two backups at once do no harm to a repository. No backup at all might.
    access.onNotice?.(`Cannot lock the job in ${folder}, so it runs without: ${reasonOf(error)}.`);
    return undefined;
  }
  throw new HoldfastError(
    'busy',
    `The job ${job.name} is already running.`,
    'Wait for it; `holdfast log` shows the run.',
  );
}

export function isJobRunning(access: Access, job: Job): boolean {
  try {
    using _lock = lockJob({ ...access, onNotice: undefined }, job);
    return false;
  } catch {
    return true;
  }
}
