import type { BackupOptions } from '@holdfast/core';
import {
  backupAndRotate,
  checkBackupOptions,
  checkKeepPolicy,
  previewFirstBackup,
  type RotatingBackupOptions,
  type RotatingBackupResult,
  withMinAgeOf,
} from '@holdfast/core';
import type { RepositoryOptions } from '@holdfast/repository';
import { listSnapshots, lockCost, lockSpan, withRepository } from '@holdfast/repository';
import { HoldfastError, readExcludeFile, readListFile, type Warning } from '@holdfast/system';
import { type Config, given, type Job, mergeBackupSettings } from '../config/config.js';
import { storedJob } from '../config/stored-job.js';
import type { DumpSurroundings } from '../dumps/programs.js';
import { withDiskNote } from './same-disk.js';

/** What to back up and how much to keep. A job is one of these, and so is a command line. */
export type BackupTask = Pick<Job, 'sources' | 'listFile' | 'dumps' | 'backup' | 'keep'> & {
  setName?: string;
};

/** What belongs to one run of a task. */
export interface TaskOptions
  extends Pick<
    BackupOptions,
    | 'signal'
    | 'onProgress'
    | 'onWarning'
    | 'time'
    | 'wait'
    | 'estimate'
    | 'stdin'
    | 'dryRun'
    | 'listEntries'
    | 'copiedAt'
  > {
  /** Hears that a repository was created for the backup. */
  onCreated?: (location: string) => void;
  /** Hears that a first backup shares a disk with what it protects. The result's notes say so too. */
  onSameDisk?: (note: Warning) => void;
  onSnapshot?: RotatingBackupOptions['onSnapshot'];
}

export type TaskResult = RotatingBackupResult;

/**
 * The job that a backup with no paths means, with the task's settings laid over it: the only job, or the one whose set is
 * named. As in Backutil, a `config.ini` also lets the name and the list be replaced.
 */
export function jobForTask(config: Config, task: BackupTask): Job | undefined {
  const backutil = config.format === 'backutil';
  if (task.sources.length > 0 || (task.listFile !== undefined && !backutil)) return undefined;
  const jobs = config.jobs.filter((job) => backutil || task.setName === undefined || job.setName === task.setName);
  if (jobs.length > 1) {
    const hint = 'Run them with `holdfast run`, pick one with -n, or name the paths to back up.';
    throw new HoldfastError('usage', `${config.path} has ${jobs.length} jobs, and no path was given.`, hint);
  }
  const [job] = jobs;
  if (!job) return undefined;
  const { setName, listFile } = task;
  const keep = task.keep && withMinAgeOf(job.keep, task.keep);
  const name = backutil ? setName : undefined;
  return { ...job, ...given({ name, setName, listFile, keep }), backup: mergeBackupSettings(job.backup, task.backup) };
}

/** A task that is no job still takes the file's general settings. */
export function withDefaults(config: Config, task: BackupTask): BackupTask {
  return { ...task, backup: mergeBackupSettings(config.backup, task.backup) };
}

const isJob = (task: BackupTask): task is Job => 'repository' in task;

function optionsOf({ sources, listFile, setName, backup: settings }: BackupTask): BackupOptions {
  const { excludeFiles = [], excludes = [], ...rest } = settings;
  return {
    ...rest,
    name: setName,
    sources: [...sources, ...(listFile === undefined ? [] : readListFile(listFile))],
    listFile: sources.length === 0 ? listFile : undefined,
    excludes: [...excludeFiles.flatMap((file) => readExcludeFile(file)), ...excludes],
  };
}

/** Reads the task's list and exclude files, backs up and rotates. A place's first use creates its repository. */
export async function runBackupTask(
  place: RepositoryOptions,
  task: BackupTask,
  run: TaskOptions & DumpSurroundings = {},
): Promise<TaskResult> {
  const { signal, onProgress, onWarning, time, wait, estimate, stdin, dryRun, listEntries } = run;
  const options = {
    ...optionsOf(task),
    job: isJob(task) ? storedJob(task) : undefined,
    signal,
    onProgress,
    onWarning,
    time,
    wait,
    estimate,
    stdin,
    dumps: task.dumps && (await import('../dumps/dumps.js')).toDumps(task.dumps, run),
    dryRun,
    listEntries,
    copiedAt: run.copiedAt,
  };
  if (task.keep) checkKeepPolicy(task.keep);
  checkBackupOptions(options);
  const span = lockSpan(options.lock);
  if (dryRun && span) place.onNotice?.(lockCost(span));
  try {
    return await withRepository(
      { ...place, create: dryRun ? 'never' : 'first-use', forBackup: true, lock: options.lock },
      async (repository) => {
        if (repository.created) run.onCreated?.(repository.location);
        const result = await backupAndRotate(repository, { ...options, keep: task.keep, onSnapshot: run.onSnapshot });
        const isFirst = result.files.changed + result.files.unchanged === 0 && listSnapshots(repository).length <= 1;
        return isFirst ? withDiskNote(result, place.location, options.sources, run.onSameDisk) : result;
      },
    );
  } catch (error) {
    if (!(dryRun && error instanceof HoldfastError && error.code === 'no-repository')) throw error;
    place.onNotice?.(`${error.message} This counts a first backup.`);
    return withDiskNote(await previewFirstBackup(options), place.location, options.sources);
  }
}
