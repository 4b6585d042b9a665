import { dirname } from 'node:path';
import { askedOnce } from '@holdfast/repository';
import type { Warning } from '@holdfast/system';
import { systemClock, toHoldfastError } from '@holdfast/system';
import { type Access, repositoryLocation, repositoryOptions } from '../config/access.js';
import type { Job } from '../config/config.js';
import { runBackupTask, type TaskOptions } from './backup-task.js';
import type { JobContext, JobResult } from './follow-ups.js';
import { RunHistory } from './history.js';
import { lockJob } from './lock.js';
import { type NewRun, type Run, type RunOrigin, type RunOutcome, statusOf } from './run.js';

/** Jobs that catch up together after a sleep meet each other's prunes, with nobody there to try again. */
const UNATTENDED_WAIT_MILLISECONDS = 3_600_000;

export interface RunJobOptions extends Omit<TaskOptions, 'stdin' | 'dryRun'> {
  origin?: RunOrigin;
  /** The entry of the history to carry out, in place of a new one. */
  queued?: Run;
  /** Hears what the job's before and after commands print. */
  onOutput?: (text: string) => void;
}

export type JobRun = Run<JobResult>;

async function runCommands(
  moment: 'before' | 'after',
  access: Access,
  job: Job,
  variables: Record<string, string | undefined>,
  { signal, onOutput, onProgress }: RunJobOptions,
): Promise<void> {
  const commands = job[moment];
  if (commands.length === 0) return;
  const { runHook } = await import('./hook.js');
  const { config, clock = systemClock } = access;
  const env = { ...(access.env ?? process.env), HOLDFAST_JOB: job.name, ...variables };
  const cwd = config.path ? dirname(config.path) : undefined;
  onProgress?.({ phase: `running ${moment} commands` });
  for (const [index, command] of commands.entries()) {
    const label = commands.length === 1 ? `The ${moment} command` : `The ${moment} command number ${index + 1}`;
    await runHook(command, {
      label,
      cwd,
      env,
      clock,
      timeoutMilliseconds: job.commandTimeoutMilliseconds,
      signal,
      onOutput,
    });
  }
}

async function carryOut(context: JobContext & { options: RunJobOptions }): Promise<RunOutcome<JobResult>> {
  const { access, job, options } = context;
  const outcome: RunOutcome<JobResult> = {};
  try {
    await runCommands('before', access, job, {}, options);
    const { password, ...where } = repositoryOptions(access, job);
    const place = { ...where, password: askedOnce(password), signal: options.signal };
    outcome.result = await runBackupTask(place, job, options);
    if (job.check || job.copyTo) await (await import('./follow-ups.js')).followUp(context, place, outcome.result);
  } catch (error) {
    outcome.error = toHoldfastError(options.signal?.aborted ? new DOMException('', 'AbortError') : error).toJSON();
  }
  try {
    // These undo what the before commands did, so they run however the job ended, even if it was cancelled.
    const variables = {
      HOLDFAST_STATUS: statusOf(outcome),
      HOLDFAST_SNAPSHOT: outcome.result?.snapshot ?? '',
      HOLDFAST_ERROR: outcome.error?.message.replaceAll('\0', '') ?? '',
    };
    await runCommands('after', access, job, variables, { ...options, signal: undefined });
  } catch (error) {
    const warning: Warning = { path: job.name, message: toHoldfastError(error).message };
    options.onWarning?.(warning);
    if (outcome.result) outcome.result.warnings.push(warning);
    else if (outcome.error) outcome.error.message += ` ${warning.message}`;
  }
  return outcome;
}

/**
 * Runs a job from its before commands to its webhook, and records it. A failure is returned in the run, not thrown. The
 * one exception is a job that is already running, which throws `busy`.
 */
export async function runJob(access: Access, job: Job, options: RunJobOptions = {}): Promise<JobRun> {
  const { queued, origin = queued?.origin, signal = access.signal } = options;
  const wait = options.wait ?? (origin === 'schedule' ? UNATTENDED_WAIT_MILLISECONDS : undefined);
  const { path: config } = access.config;
  using history = new RunHistory(access);
  let lock: Disposable | undefined;
  try {
    lock = lockJob(access, job);
  } catch (error) {
    if (queued) history.finish(queued, { error: toHoldfastError(error).toJSON() });
    throw error;
  }
  using held = lock;
  // Holding the lock proves that an earlier run is dead, even one from a container whose processes cannot be seen.
  if (held)
    history.settle(
      (run) => run.status === 'running' && run.job === job.name && run.config === config && run.id !== queued?.id,
    );

  const entry: NewRun = { kind: 'backup', job: job.name, config, repository: repositoryLocation(access, job), origin };
  const started = history.start(queued ?? entry) as JobRun;
  const tell = async (run: JobRun): Promise<void> => {
    if (!job.webhook) return;
    const problem = await (await import('./webhook.js')).notify(job.webhook, run);
    if (!problem) return;
    access.onNotice?.(problem);
    run.result?.notes.push({ path: job.name, message: problem });
    if (run.result) history.finish(run, { result: run.result, error: run.error ?? undefined });
  };
  // The backup does not wait on the network, but the start must not arrive after the end.
  const announced = tell(started);
  const finished = history.finish(
    started,
    await carryOut({ access, job, history, entry, options: { ...options, signal, wait } }),
  );
  await announced;
  await tell(finished);
  return finished;
}
