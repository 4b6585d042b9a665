import { addAbortListener } from 'node:events';
import type {
  AcknowledgeOptions,
  AcknowledgeResult,
  AdoptOptions,
  AdoptResult,
  Change,
  CheckOptions,
  CheckResult,
  CopyOptions,
  DiskUsage,
  FileVersion,
  FindOptions,
  FindPage,
  FolderOptions,
  FolderSlice,
  ForgetOptions,
  ForgetResult,
  HistoryUpdate,
  PinResult,
  PruneOptions,
  PruneResult,
  RepositoryStats,
  RestoreOptions,
  RestorePreview,
  RestoreResult,
  RotateOptions,
  RotationResult,
  UsageOptions,
} from '@holdfast/core';
import type { OperationOptions, Warning } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import type { BackupTask, TaskOptions, TaskResult } from '../runs/backup-task.js';
import type { JobCopyResult } from '../runs/copies.js';
import type { RunOrigin } from '../runs/run.js';
import type { JobRun, RunJobOptions } from '../runs/run-job.js';
import type { Page, Slice } from './page.js';
import { BackgroundProcess } from './process.js';

/** The options of an operation that can be sent to another process. */
type Plain<Options> = Omit<Options, 'signal' | 'stdin' | `on${Capitalize<string>}`>;

/** An id, `latest`, a date and the like, looked up in one backup set if that is named. */
interface Selecting {
  snapshot: string;
  name?: string;
  host?: string;
}

interface RestoreInput extends Plain<RestoreOptions>, Selecting {
  /** Takes `to` as relative to this folder, and refuses to go outside it. */
  beneath?: string;
  /** From an earlier `selectSnapshot`, if that is how `snapshot` came to be an id. */
  passedOver?: string[];
  futureDated?: string[];
}

/** What each operation takes and gives. Those that ask the file history bring it up to date first. */
export interface BackgroundOperations {
  /** `runJob`, which records itself in the history and returns its failure. */
  job: { input: Plain<RunJobOptions>; result: JobRun };
  backup: { input: Plain<TaskOptions> & { task: BackupTask }; result: TaskResult };
  restore: { input: RestoreInput; result: RestoreResult };
  previewRestore: { input: RestoreInput; result: RestorePreview };
  rotate: { input: Plain<RotateOptions>; result: RotationResult };
  forget: { input: Plain<ForgetOptions> & { snapshots: string[] }; result: ForgetResult };
  prune: { input: Plain<PruneOptions>; result: PruneResult };
  pin: { input: Selecting & { reason?: string }; result: PinResult };
  adopt: { input: Plain<AdoptOptions>; result: AdoptResult };
  unpin: { input: Selecting; result: PinResult };
  acknowledge: { input: Plain<AcknowledgeOptions>; result: AcknowledgeResult };
  check: { input: Plain<CheckOptions>; result: CheckResult };
  /** Copies to each of the job's `copy_to`, and records each in the history. */
  copy: { input: Plain<CopyOptions> & { origin?: RunOrigin }; result: JobCopyResult & { copies: JobCopyResult[] } };
  updateHistory: { input: Record<string, never>; result: HistoryUpdate };
  find: { input: FindOptions; result: FindPage };
  history: { input: Slice & { path: string; name?: string }; result: Page<FileVersion> };
  diff: {
    input: { host?: string } & Slice & { from: string; to: string; path?: string; name?: string };
    result: Page<Change> & { warnings: Warning[] };
  };
  folder: {
    input: Plain<FolderOptions> & Selecting & { since?: string };
    result: FolderSlice;
  };
  usage: { input: UsageOptions & Selecting; result: DiskUsage & { warnings: Warning[] } };
  stats: { input: { name?: string; host?: string }; result: RepositoryStats };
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
  using _hurry = signal && addAbortListener(signal, () => child.hurry());
  return await child.call(name, input, { ...listeners, signal });
}
