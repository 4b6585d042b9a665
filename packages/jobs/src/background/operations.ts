import {
  acknowledge,
  adopt,
  browseFolder,
  check,
  diffSnapshots,
  diskUsage,
  fileHistory,
  findFiles,
  forget,
  passedOverWarnings,
  pin,
  previewRestore,
  prune,
  repositoryStats,
  restore,
  rotate,
  unpin,
  updateHistory,
} from '@holdfast/core';
import type { Repository, RepositoryOptions } from '@holdfast/repository';
import { selectSnapshot } from '@holdfast/repository';
import type { OperationOptions } from '@holdfast/system';
import { HoldfastError } from '@holdfast/system';
import { repositoryOptions } from '../config/access.js';
import type { Job } from '../config/config.js';
import { ownHosts } from '../config/host.js';
import { runBackupTask } from '../runs/backup-task.js';
import { copyToTarget, forEachTarget, type JobCopyResult } from '../runs/copies.js';
import { RunHistory } from '../runs/history.js';
import { runJob } from '../runs/run-job.js';
import type { Context } from './child.js';
import { confineTarget } from './confine.js';
import type { BackgroundInput, BackgroundOperation, BackgroundResult } from './in-background.js';
import { Keeper } from './keeper.js';
import { takePage } from './page.js';

type Operation<Input, Result> = (input: Input, context: Context) => Promise<Result>;
type Work<Input, Result> = (repository: Repository, options: Input & OperationOptions, context: Context) => Result;

export const keeper = new Keeper();

export const placeOf = ({ access, job, signal }: Context): RepositoryOptions =>
  repositoryOptions({ ...access, signal }, job);

const listening = ({ signal, onProgress, onWarning }: Context): OperationOptions => ({ signal, onProgress, onWarning });

function jobOf({ job }: Context): Job {
  if (job) return job;
  throw new HoldfastError('usage', 'No job was given.', 'Name one of the configured jobs.');
}

function opened<Input, Result>(work: Work<Input, Promise<Result>>): Operation<Input, Result> {
  return (input, context) =>
    keeper.use(placeOf(context), (repository) => work(repository, { ...input, ...listening(context) }, context));
}

function withHistory<Input, Result>(work: Work<Input, Result | Promise<Result>>): Operation<Input, Result> {
  return opened(async (repository, options, context) => {
    await updateHistory(repository, listening(context));
    return work(repository, options, context);
  });
}

function restoring<Result>(how: (...args: Parameters<typeof restore>) => Promise<Result>) {
  return opened<BackgroundInput<'restore'>, Result>(
    (repository, { snapshot, name, host, beneath, passedOver, futureDated, ...options }, { access }) => {
      const preferHosts = options.inPlace ? ownHosts(access.config, name) : undefined;
      const chosen = {
        passedOver,
        futureDated,
        ...selectSnapshot(repository, snapshot, { name, host, preferHosts, paths: options.paths }),
      };
      const to = beneath === undefined ? options.to : confineTarget(access, beneath, options.to ?? '.');
      return how(repository, chosen, { ...options, to });
    },
  );
}

/** Looks among the snapshots that could hold the path. */
function selectFor(repository: Repository, selector: string, within: { name?: string; host?: string; path?: string }) {
  const { name, host, path } = within;
  return selectSnapshot(repository, selector, { name, host, paths: path === undefined ? [] : [path] });
}

export const OPERATIONS: { [Name in BackgroundOperation]: Operation<BackgroundInput<Name>, BackgroundResult<Name>> } = {
  job: (input, context) => runJob(context.access, jobOf(context), { ...input, ...listening(context) }),
  backup: ({ task, ...input }, context) => runBackupTask(placeOf(context), task, { ...input, ...listening(context) }),
  restore: restoring(restore),
  previewRestore: restoring(previewRestore),
  rotate: opened(rotate),
  forget: opened((repository, options) => forget(repository, options.snapshots, options)),
  prune: opened(prune),
  pin: opened((repository, options) => pin(repository, options.snapshot, options)),
  unpin: opened((repository, options) => unpin(repository, options.snapshot, options)),
  adopt: opened(adopt),
  acknowledge: opened(acknowledge),
  check: opened(check),
  copy: opened(async (repository, { origin, ...options }, context) => {
    const job = jobOf(context);
    if (!job.copyTo) throw new HoldfastError('usage', `The job ${job.name} has no copy_to.`, 'Give it one.');
    const at = { access: context.access, job, place: placeOf(context) };
    const copies: JobCopyResult[] = [];
    // As after a backup, each destination has an entry of its own, from which the status tells how it stands.
    using history = new RunHistory(context.access);
    const entry = { kind: 'copy', job: job.name, config: context.access.config.path, origin } as const;
    await forEachTarget(job, options.signal, async (target) => {
      const copy = () => copyToTarget(at, repository, target, options);
      copies.push(await history.record({ ...entry, repository: target.location }, copy));
    });
    const [damaged, warnings] = [
      new Set(copies.flatMap((copy) => copy.damaged)),
      copies.flatMap((copy) => copy.warnings),
    ];
    return { ...copies[0]!, damaged: [...damaged], warnings, copies };
  }),
  updateHistory: opened(updateHistory),
  find: withHistory(findFiles),
  history: withHistory((repository, options) => takePage(fileHistory(repository, options.path, options), options)),
  diff: withHistory(async (repository, options) => {
    const [from, to] = [selectFor(repository, options.from, options), selectFor(repository, options.to, options)];
    const page = await takePage(diffSnapshots(repository, from, to, options), options);
    return { ...page, warnings: [from, to].flatMap(passedOverWarnings) };
  }),
  folder: opened(async (repository, options) => {
    const snapshot = selectFor(repository, options.snapshot, options);
    const since = options.since === undefined ? undefined : selectFor(repository, options.since, options);
    const warnings = (since ? [since, snapshot] : [snapshot]).flatMap(passedOverWarnings);
    const slice = await browseFolder(repository, snapshot, since, options);
    return { ...slice, warnings: [...warnings, ...slice.warnings] };
  }),
  usage: withHistory((repository, options) => {
    const snapshot = selectFor(repository, options.snapshot, options);
    return { ...diskUsage(repository, snapshot, options), warnings: passedOverWarnings(snapshot) };
  }),
  stats: opened(async (repository, options) => repositoryStats(repository, options)),
};
