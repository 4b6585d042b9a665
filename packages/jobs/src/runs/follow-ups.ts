import { type CheckResult, check } from '@holdfast/core';
import type { RepositoryOptions } from '@holdfast/repository';
import { withRepository } from '@holdfast/repository';
import { damaged, HoldfastError, systemClock, toHoldfastError } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import type { TaskOptions, TaskResult } from './backup-task.js';
import { copyToTarget, forEachTarget, type JobCopyResult } from './copies.js';
import type { RunHistory } from './history.js';
import type { NewRun } from './run.js';

/** A nightly job starts a little earlier or later each time, which must not push a weekly check to the eighth night. */
const CHECK_SLACK = 0.95;

export interface JobResult extends TaskResult {
  /** To the first destination in `copy_to`. */
  copy?: JobCopyResult;
  /** To each destination that was reached. */
  copies?: JobCopyResult[];
  /** Present when a check was due. */
  check?: CheckResult;
}

/** What the steps of one run of a job share. */
export interface JobContext {
  access: Access;
  job: Job;
  history: RunHistory;
  /** The run's entry in the history. Its copy and its check get entries like it. */
  entry: NewRun;
  options: TaskOptions;
}

async function copyOn(context: JobContext, place: RepositoryOptions, result: JobResult): Promise<void> {
  const { access, job, history, entry, options } = context;
  const { signal, onProgress, onWarning, wait } = options;
  await forEachTarget(job, signal, (target) =>
    history.record({ ...entry, kind: 'copy', repository: target.location }, async () => {
      const copy = await withRepository(place, (source) =>
        copyToTarget({ access, job, place }, source, target, { signal, onProgress, onWarning, wait }),
      );
      if (target === job.copyTo) result.copy = copy;
      result.copies = [...(result.copies ?? []), copy];
      result.warnings.push(...copy.warnings);
      if (copy.damaged.length > 0) throw damaged(`Some snapshots (${copy.damaged.length}) are too damaged to copy.`);
      return copy;
    }),
  );
}

async function checkIfDue(
  { access, job, history, entry, options }: JobContext,
  place: RepositoryOptions,
  result: JobResult,
): Promise<void> {
  if (!job.check) return;
  const last = history.latest({
    kind: 'check',
    job: job.name,
    config: entry.config ?? undefined,
    statuses: ['succeeded'],
  });
  const age = (access.clock ?? systemClock).now() - Date.parse(last?.queuedAt ?? '');
  if (age >= 0 && age < job.check.everyMilliseconds * CHECK_SLACK) return;
  const { signal, onProgress, onWarning, wait } = options;
  const settings = { readData: job.check.readData, threads: job.backup.threads, signal, onProgress, onWarning, wait };
  result.check = await history.record({ ...entry, kind: 'check' }, () =>
    withRepository(place, (repository) => check(repository, settings)),
  );
  if (!result.check.ok) throw damaged(result.check.problems[0]?.message ?? 'The repository is damaged.');
}

/** Copies and checks after a backup, and adds what they found to its result. If one fails, the other still runs. */
export async function followUp(context: JobContext, place: RepositoryOptions, result: JobResult): Promise<void> {
  let failure: HoldfastError | undefined;
  for (const [name, step] of Object.entries({ copy: copyOn, check: checkIfDue })) {
    try {
      await step(context, place, result);
    } catch (cause) {
      context.options.signal?.throwIfAborted();
      const { code, message, hint } = toHoldfastError(cause);
      // Damage is the graver news.
      if (failure && code !== 'damaged') continue;
      failure = new HoldfastError(code, `The snapshot is stored, but the ${name} after it failed. ${message}`, hint, {
        cause,
      });
    }
  }
  if (failure) throw failure;
}
