import {
  checkRestoreOptions,
  type RestoreAction,
  type RestoreOptions,
  type RestoreResult,
  restore,
  selectSnapshot,
  shortId,
} from '@holdfast/core';
import { Exit } from '../exit-codes.js';
import { provenanceLine } from '../output/provenance.js';
import { counted, formatBytes, formatDuration } from '../output/text.js';
import type { GlobalFlags, Session } from '../session.js';

interface RestoreFlags
  extends GlobalFlags,
    Pick<RestoreOptions, 'to' | 'inPlace' | 'overwrite' | 'delete' | 'dryRun' | 'threads'> {
  include?: string[];
  exclude?: string[];
}

function summary(result: RestoreResult, dryRun: boolean | undefined): string[] {
  const what = `${counted(result.files, 'file')} (${formatBytes(result.bytes)}) from snapshot ${shortId(result.snapshot)}`;
  const others = [
    [result.overwritten, 'overwritten'],
    [result.unchanged, 'already there'],
    [result.deleted, 'deleted'],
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

export async function restoreAction(
  session: Session,
  [selector, ...paths]: string[],
  flags: RestoreFlags,
): Promise<number> {
  const { to, inPlace, overwrite, dryRun, threads, name } = flags;
  const actions: RestoreAction[] = [];
  const onAction = (action: RestoreAction): void => {
    if (!dryRun) session.out.detail(`${action.action} ${action.path}`);
    else if (action.action !== 'unchanged') actions.push(action);
  };
  const filters = { includes: flags.include, excludes: flags.exclude, delete: flags.delete };
  const options: RestoreOptions = {
    ...session.operation,
    ...filters,
    paths,
    to,
    inPlace,
    overwrite,
    dryRun,
    threads,
    onAction,
  };
  checkRestoreOptions(options);
  const result = await session.recorded('restore', (repository) =>
    restore(repository, selectSnapshot(repository, selector!, { name, paths }), options),
  );
  session.out.notes(result.notes);
  const lines = (): string[] => [
    ...actions.map(({ action, path }) => `${action.padEnd(9)} ${path}`),
    ...summary(result, dryRun),
  ];
  await session.out.summary(dryRun ? { ...result, actions } : result, lines);
  if (result.damaged.length > 0) return Exit.damage;
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}
