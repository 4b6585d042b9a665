import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tryFileLock } from '@holdfast/catalog';
import { platformFolders, reasonOf } from '@holdfast/system';
import type { Access } from '../config/access.js';
import { namesEndingIn } from './system-scheduler.js';

// A running scheduler leaves a note of its jobs beside a lock. The system drops the lock however the process ends.

interface Note {
  config: string | null;
  /** As the file was when the scheduler read it. */
  schedules: [job: string, schedule: string][];
}

/** Trying a lock that is held takes a moment, which a server need not spend on its own. */
const heldHere = new Set<string>();

const folderOf = ({ folders, env }: Access): string => join((folders ?? platformFolders(env)).state, 'serving');

function release(file: string, lock: Disposable): void {
  heldHere.delete(file);
  lock[Symbol.dispose]();
  for (const path of [`${file}.json`, file]) rmSync(path, { force: true });
}

/** Lets other processes see that this one runs the configuration's schedules, until the result is disposed of. */
export function announceServing(access: Access): Disposable | undefined {
  const { path: config, jobs } = access.config;
  const note: Note = { config, schedules: jobs.flatMap(({ name, schedule }) => (schedule ? [[name, schedule]] : [])) };
  if (note.schedules.length === 0) return undefined;
  const file = join(folderOf(access), crypto.randomUUID());
  try {
    mkdirSync(folderOf(access), { recursive: true, mode: 0o700 });
    const lock = tryFileLock(file)!;
    writeFileSync(`${file}.json`, JSON.stringify(note));
    heldHere.add(file);
    return { [Symbol.dispose]: () => release(file, lock) };
  } catch (error) {
    access.onNotice?.(`\`holdfast status\` will not see that these jobs are scheduled: ${reasonOf(error)}.`);
    return undefined;
  }
}

/** The schedules that a live process is running, by job. */
export function servedSchedules(access: Access): Map<string, string> {
  const served = namesEndingIn(folderOf(access), '.json').flatMap((name) => {
    const file = join(folderOf(access), name);
    try {
      const { config, schedules } = JSON.parse(readFileSync(`${file}.json`, 'utf8')) as Note;
      if (config !== access.config.path) return [];
      const abandoned = heldHere.has(file) ? undefined : tryFileLock(file);
      if (!abandoned) return schedules;
      release(file, abandoned);
    } catch {
      // A note that cannot be read vouches for nothing.
    }
    return [];
  });
  return new Map(served);
}
