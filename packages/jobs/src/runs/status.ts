import { displayLocation } from '@holdfast/repository';
import { systemClock } from '@holdfast/system';
import { type Access, repositoryLocation } from '../config/access.js';
import type { Config, Job } from '../config/config.js';
import { RunHistory } from './history.js';
import { COMPLETED, type Run, type RunQuery } from './run.js';

/** How late a scheduled run may be before its job counts as overdue. */
const GRACE_MILLISECONDS = 15 * 60_000;

/** A job and how it is doing. It holds no secret. */
export interface JobStatus extends Pick<Job, 'name' | 'setName' | 'sources'> {
  listFile: string | null;
  repository: string;
  keep: NonNullable<Job['keep']> | null;
  schedule: string | null;
  running: boolean;
  /** The latest run that has ended. */
  lastRun: Run | null;
  /** When the latest run that succeeded, with or without warnings, ended. */
  lastSuccess: string | null;
  nextRun: string | null;
  /** A scheduled time has gone by with no success since. */
  overdue: boolean;
}

function runsOf(config: Config, job: Job): RunQuery {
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

export async function jobStatuses(access: Access, jobs: readonly Job[] = access.config.jobs): Promise<JobStatus[]> {
  const { nextOccurrence } = await import('../config/cron.js');
  const { config, clock = systemClock } = access;
  const now = clock.now();
  using history = new RunHistory(access);
  return jobs.map((job) => {
    const latest = (statuses: RunQuery['statuses']): Run | undefined =>
      history.latest({ ...runsOf(config, job), statuses });
    const after = (time: number): number =>
      (job.schedule && Number.isFinite(time) ? nextOccurrence(job.schedule, time) : undefined) ?? Infinity;
    const running = latest(['running']) !== undefined;
    const lastSuccess = latest(COMPLETED)?.finishedAt ?? null;
    const since = job.schedule ? history.scheduledSince(config.path, job.name) : now;
    const due = after(lastSuccess ? Date.parse(lastSuccess) : since);
    // A run under way excuses one missed time but not two, so that a run that hangs is noticed.
    const deadline = (running ? after(due) : due) + GRACE_MILLISECONDS;
    const next = after(now);
    return {
      name: job.name,
      setName: job.setName,
      sources: job.sources,
      listFile: job.listFile ?? null,
      repository: displayLocation(repositoryLocation(access, job)),
      keep: job.keep ?? null,
      schedule: job.schedule ?? null,
      running,
      lastRun: latest([...COMPLETED, 'failed', 'cancelled', 'interrupted']) ?? null,
      lastSuccess,
      nextRun: next === Infinity ? null : new Date(next).toISOString(),
      overdue: deadline < now,
    };
  });
}
