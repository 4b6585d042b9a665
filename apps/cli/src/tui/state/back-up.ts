import type { Job, JobResult } from '@holdfast/jobs';
import type { Snapshot } from '@holdfast/repository';
import { sourcePath } from '@holdfast/system';
import { jobSummary } from '../../output/job-summary.js';
import type { Place } from './place.js';
import type { Task } from './tasks.js';
import type { Workspace } from './workspace.js';

export const backupTitle = (name: string): string => `Backing up ${name}`;

const linesOf = (result: JobResult | null): string[] => (result ? jobSummary(result) : []);

/** `notes` are shown with the result. */
export function backUpJob({ tasks }: Workspace, place: Place, job: Job, notes: string[] = []): Task {
  return tasks.start(backupTitle(job.name), async (options) => {
    const { result, error, status } = await place.changing(place.run('job', { estimate: true }, { ...options, job }));
    const lines = [...linesOf(result), ...(notes.length > 0 ? ['', ...notes] : [])];
    return { lines, error, trouble: status !== 'succeeded' };
  });
}

/** Backs up the sources of a set that no job describes, with the configuration's general settings. */
export function backUpAgain({ tasks, access }: Workspace, place: Place, { name, host, sources }: Snapshot): Task {
  const task = {
    setName: name,
    sources: sources.map((path) => sourcePath(path)),
    backup: { ...access.config.backup, host },
  };
  return tasks.start(backupTitle(name), async (options) => {
    const running = place.logged('backup', () => place.run('backup', { task }, options));
    return { lines: linesOf(await place.changing(running)) };
  });
}
