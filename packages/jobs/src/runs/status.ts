import { systemClock } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Config, Job } from '../config/config.js';
import { RunHistory } from './history.js';
import { COMPLETED, type RunQuery } from './run.js';

/** How late a scheduled run may be before its job counts as overdue. */
export const GRACE_MILLISECONDS = 15 * 60_000;

export function runsOf(config: Config, job: Job): RunQuery {
  return { config: config.path ?? undefined, job: job.name, kind: 'backup' };
}

/**
 * The jobs with a scheduled time that has passed since they were last tried. `turns` adds tries that the history may not
 * count, by job name.
 */
export async function dueJobs(
  access: Access,
  jobs: readonly Job[] = access.config.jobs,
  turns?: ReadonlyMap<string, number>,
): Promise<Job[]> {
  const { nextOccurrence } = await import('../config/cron.js');
  const { config, clock = systemClock } = access;
  const now = clock.now();
  using history = new RunHistory(access);
  return jobs.filter((job) => {
    if (!job.schedule) return false;
    // A run that was stopped or died left its turn unserved.
    const tried = history.latest({ ...runsOf(config, job), statuses: [...COMPLETED, 'failed', 'running', 'queued'] });
    // So did one that found no network or no drive.
    const last = tried?.error?.away ? history.latest({ ...runsOf(config, job), statuses: COMPLETED }) : tried;
    const recorded = last
      ? Date.parse(last.finishedAt ?? last.startedAt ?? last.queuedAt)
      : history.scheduledSince(config.path, job.name);
    // A time in the future means that the clock was wrong, which must not hold up backups until then.
    const times = [recorded, turns?.get(job.name) ?? 0].filter((time) => time <= now + GRACE_MILLISECONDS);
    return (nextOccurrence(job.schedule, Math.max(0, ...times)) ?? Infinity) <= now;
  });
}
