import {
  checkRestoreOptions,
  type RestoreAction,
  type RestoreOptions,
  type RestoreResult,
  restore,
} from '@holdfast/core';
import { ownHosts } from '@holdfast/jobs';
import { type Repository, type Snapshot, selectSnapshot, shortId } from '@holdfast/repository';
import { fromWorkingFolder } from '@holdfast/system';
import { Exit } from '../exit-codes.js';
import { provenanceLine } from '../output/provenance.js';
import { counted, formatBytes, formatDuration } from '../output/text.js';
import { canPrompt, confirm } from '../prompt.js';
import type { GlobalFlags, Session } from '../session.js';

interface RestoreFlags
  extends GlobalFlags,
    Pick<
      RestoreOptions,
      'to' | 'inPlace' | 'overwrite' | 'delete' | 'spareExcluded' | 'numericOwner' | 'dryRun' | 'threads'
    > {
  include?: string[];
  exclude?: string[];
}

function summary(result: RestoreResult, dryRun: boolean | undefined): string[] {
  const what = `${counted(result.files, 'file')} (${formatBytes(result.bytes)}) from snapshot ${shortId(result.snapshot)}`;
  const others = [
    [result.overwritten, 'overwritten'],
    [result.unchanged, 'already there'],
    [result.deleted, 'deleted'],
    [result.deletedExcluded, 'among those excluded from the backup: --spare-excluded keeps such files'],
    [result.sparedExcluded, 'spared, as excluded from the backup'],
    [result.damaged.length, 'lost to damage: run `holdfast check --read-data`'],
  ] as const;
  return [
    dryRun ? `Dry run: would restore ${what}.` : `Restored ${what} in ${formatDuration(result.seconds)}.`,
    `  ${provenanceLine(result)}`,
    ...result.targets.slice(0, 10).map((target) => `  To ${target}`),
    ...others
      .filter(([count]) => count > 0)
      .map(([count, words]) => `  ${counted(count, 'entry', 'entries')} ${words}`),
    ...(result.warnings.length > 0
      ? [`  ${counted(result.warnings.length, 'warning')}: not everything was restored`]
      : []),
  ];
}

const NAMED = 10;

/** Asks before anything is changed. If there is nothing to ask about, nothing has been agreed to either. */
async function mayDeleteExcluded(
  { out, signal }: Session,
  repository: Repository,
  snapshot: Snapshot,
  options: RestoreOptions,
): Promise<boolean> {
  const named: string[] = [];
  const onAction = ({ path, excluded }: RestoreAction): void => {
    if (excluded && named.length < NAMED) named.push(path);
  };
  const quietly = { dryRun: true, compare: false, onAction, onWarning: undefined, onProgress: undefined };
  const { deletedExcluded: count } = await restore(repository, snapshot, { ...options, ...quietly });
  if (count === 0) return false;
  out.notice(
    `--delete would remove ${counted(count, 'file')} that the backup excluded, which this snapshot cannot bring back:`,
  );
  for (const path of named) out.notice(`  ${path}`);
  if (count > named.length) out.notice(`  and ${count - named.length} more`);
  return confirm('Delete them too? No spares them and restores the rest.', signal);
}

export async function restoreAction(
  session: Session,
  [selector, ...paths]: string[],
  flags: RestoreFlags,
): Promise<number> {
  const { to, inPlace, overwrite, dryRun, threads, name, host } = flags;
  const actions: RestoreAction[] = [];
  const onAction = (action: RestoreAction): void => {
    if (!dryRun) session.out.detail(`${action.action} ${action.path}`);
    else if (action.action !== 'unchanged') actions.push(action);
  };
  const filters = {
    includes: flags.include?.map((pattern) => fromWorkingFolder(pattern, paths)),
    excludes: flags.exclude?.map((pattern) => fromWorkingFolder(pattern, paths)),
    delete: flags.delete,
    spareExcluded: flags.spareExcluded,
  };
  const options: RestoreOptions = {
    ...session.operation,
    ...filters,
    paths,
    to,
    inPlace,
    overwrite,
    dryRun,
    threads,
    numericOwner: flags.numericOwner,
    onAction,
  };
  checkRestoreOptions(options);
  const { config } = await session.access();
  const preferHosts = inPlace ? ownHosts(config, name) : undefined;
  const result = await session.recorded('restore', async (repository) => {
    const snapshot = selectSnapshot(repository, selector!, { name, host, preferHosts, paths });
    if (flags.delete && flags.spareExcluded === undefined && !dryRun && canPrompt())
      options.spareExcluded = !(await mayDeleteExcluded(session, repository, snapshot, options));
    return restore(repository, snapshot, options);
  });
  session.out.notes(result.notes);
  const lines = (): string[] => [
    ...actions.map(({ action, path }) => `${action.padEnd(9)} ${path}`),
    ...summary(result, dryRun),
  ];
  await session.out.summary(dryRun ? { ...result, actions } : result, lines);
  if (result.damaged.length > 0) return Exit.damage;
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}
