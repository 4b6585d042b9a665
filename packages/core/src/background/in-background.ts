import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import type { BackupTask, TaskOptions, TaskResult } from '../jobs/backup-task.js';
import type { JobRun, RunJobOptions } from '../jobs/run-job.js';
import type { OperationOptions } from '../operation.js';
import type { RestoreOptions, RestoreResult } from '../restore/options.js';
import { BackgroundProcess } from './process.js';

/** The options of an operation that can be sent to another process. */
type Plain<Options> = Omit<Options, 'signal' | 'stdin' | `on${Capitalize<string>}`>;

/** What each operation takes and gives. */
export interface BackgroundOperations {
  /** `runJob`, which records itself in the history and returns its failure. */
  job: { input: Plain<RunJobOptions>; result: JobRun };
  backup: { input: Plain<TaskOptions> & { task: BackupTask }; result: TaskResult };
  restore: {
    input: Plain<RestoreOptions> & {
      /** An id, `latest`, a date and the like. */
      snapshot: string;
      name?: string;
      /** Takes `to` as relative to this folder, and refuses to go outside it. */
      beneath?: string;
    };
    result: RestoreResult;
  };
}

export type BackgroundOperation = keyof BackgroundOperations;
export type BackgroundInput<Name extends BackgroundOperation> = BackgroundOperations[Name]['input'];
export type BackgroundResult<Name extends BackgroundOperation> = BackgroundOperations[Name]['result'];

export interface BackgroundOptions extends OperationOptions {
  /** The job to run, or whose repository to use. */
  job?: Job;
}

/**
 * Carries out one long operation in a process of its own, at a lower priority, so that a server or an interface stays
 * responsive. Notices and password prompts reach `access`; its `clock` and `wrapStorage` do not travel. Every failure
 * is a `HoldfastError`.
 */
export async function inBackground<Name extends BackgroundOperation>(
  access: Access,
  name: Name,
  input: BackgroundInput<Name>,
  { job, signal = access.signal, ...listeners }: BackgroundOptions = {},
): Promise<BackgroundResult<Name>> {
  await using child = new BackgroundProcess(access, job);
  child.lowerPriority();
  return await child.call(name, input, { ...listeners, signal });
}
