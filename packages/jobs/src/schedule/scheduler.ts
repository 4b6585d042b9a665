import { type HoldfastError, systemClock, toHoldfastError } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import { RunHistory } from '../runs/history.js';
import { isJobRunning } from '../runs/lock.js';
import { type JobRun, runJob } from '../runs/run-job.js';
import { dueJobs } from '../runs/status.js';
import { tellOfKilledRuns } from '../runs/tell.js';
import { announceServing } from './serving.js';

/** Timers stand still while a machine sleeps, so the clock is consulted at every minute instead of trusting a long one. */
const MINUTE = 60_000;
/** How long after a try that found the destination away the next one begins. */
const AWAY_PAUSE = 60 * MINUTE;

export interface SchedulerOptions {
  /** Carries out a job that is due, for a caller with a queue of its own. By default, `runJob` does. */
  run?: (job: Job, signal: AbortSignal) => Promise<unknown>;
  /** Hears each run that the default `run` finishes. */
  onRun?: (run: JobRun) => void;
  /** Hears why a job could not be started. The scheduler carries on. */
  onError?: (error: HoldfastError, job?: Job) => void;
}

export interface Scheduler extends AsyncDisposable {
  /** Resolves once the jobs that are due now have ended. */
  idle(): Promise<void>;
  /** Cancels the runs under way, and waits for them. */
  stop(): Promise<void>;
}

/**
 * Runs the configuration's jobs at their times until stopped. However many times a job missed, while this was not
 * running or the machine slept, it runs once to catch up. One job that hangs does not hold up another.
 */
export function startScheduler(access: Access, options: SchedulerOptions = {}): Scheduler {
  const { clock = systemClock } = access;
  const stopping = new AbortController();
  const { signal } = stopping;
  const active = new Map<string, Promise<unknown>>();
  // Also kept here, so that a run which was cancelled, or never reached the history, is not begun again every minute.
  const turns = new Map<string, number>();
  const runHere = async (job: Job): Promise<void> => {
    const finished = await runJob(access, job, { origin: 'schedule', signal });
    options.onRun?.(finished);
  };
  const run = options.run ?? runHere;

  function wasAway({ name }: Job): boolean {
    using history = new RunHistory(access);
    return history.latest({ job: name, config: access.config.path ?? undefined, kind: 'backup' })?.error?.away === true;
  }

  async function startDueJobs(): Promise<void> {
    const waiting = access.config.jobs.filter((job) => job.schedule && !active.has(job.name));
    if (waiting.length === 0) return;
    await tellOfKilledRuns(access);
    for (const job of waiting) {
      if (clock.now() - (turns.get(job.name) ?? Infinity) >= AWAY_PAUSE && wasAway(job)) turns.delete(job.name);
    }
    for (const job of await dueJobs(access, waiting, turns)) {
      if (signal.aborted) return;
      // Somebody is running it by hand, which serves this turn unless they stop it.
      if (isJobRunning(access, job)) continue;
      turns.set(job.name, clock.now());
      const ended = Promise.resolve()
        .then(() => run(job, signal))
        .catch((error: unknown) => options.onError?.(toHoldfastError(error), job))
        .finally(() => active.delete(job.name));
      active.set(job.name, ended);
    }
  }

  const announcement = announceServing(access);
  let looking = Promise.resolve();
  let cancelTimer = (): void => {};
  function tick(): void {
    cancelTimer = clock.after(MINUTE - (clock.now() % MINUTE), tick);
    looking = looking.then(startDueJobs).catch((error: unknown) => options.onError?.(toHoldfastError(error)));
  }
  async function idle(): Promise<void> {
    await looking;
    await Promise.all(active.values());
  }
  async function stop(): Promise<void> {
    cancelTimer();
    announcement?.[Symbol.dispose]();
    stopping.abort();
    await idle();
  }

  tick();
  return { idle, stop, [Symbol.asyncDispose]: stop };
}
