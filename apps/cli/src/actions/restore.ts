import {
  checkRestoreOptions,
  type RestoreAction,
  type RestoreOptions,
  type RestoreResult,
  restore,
} from '@holdfast/core';
import { ownHosts } from '@holdfast/jobs';
import type { Repository, Snapshot } from '@holdfast/repository';
import { fromWorkingFolder } from '@holdfast/system';
import { restoreExitCode, restoreSummary, totalOf } from '../output/restore-summary.js';
import { counted } from '../output/text.js';
import { canPrompt, confirm } from '../prompt.js';
import { chooseForRestore, otherSetsNote } from '../restore-choice.js';
import type { GlobalFlags, Session } from '../session.js';

interface RestoreFlags
  extends GlobalFlags,
    Pick<
      RestoreOptions,
      'to' | 'inPlace' | 'overwrite' | 'keepBoth' | 'delete' | 'spareExcluded' | 'numericOwner' | 'dryRun' | 'threads'
    > {
  include?: string[];
  exclude?: string[];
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
  for (const path of named) out.quote(`  ${path}`);
  if (count > named.length) out.notice(`  and ${count - named.length} more`);
  return confirm('Delete them too? No spares them and restores the rest.', signal);
}

export async function restoreAction(session: Session, words: string[], flags: RestoreFlags): Promise<number> {
  const { to, inPlace, overwrite, keepBoth, dryRun, threads, name, host } = flags;
  const actions: RestoreAction[] = [];
  const onAction = (action: RestoreAction): void => {
    if (!dryRun) session.out.detail(`${action.action} ${action.path}`);
    else if (action.action !== 'unchanged') actions.push(action);
  };
  const filters = {
    delete: flags.delete,
    spareExcluded: flags.spareExcluded,
  };
  const options: RestoreOptions = {
    ...session.operation,
    ...filters,
    to,
    inPlace,
    overwrite,
    keepBoth,
    dryRun,
    threads,
    numericOwner: flags.numericOwner,
    onAction,
  };
  checkRestoreOptions(options);
  const preferHosts = inPlace ? ownHosts((await session.access()).config, name) : undefined;
  const request = { name, host, preferHosts, to, signal: session.signal };
  const result = await session.recorded('restore', async (repository) => {
    const parts: RestoreResult[] = [];
    for (const choice of await chooseForRestore(repository, words, request)) {
      const { paths } = choice;
      const read = (patterns?: string[]) => patterns?.map((pattern) => fromWorkingFolder(pattern, paths));
      const own = { ...options, paths, includes: read(flags.include), excludes: read(flags.exclude) };
      if (flags.delete && flags.spareExcluded === undefined && !dryRun && canPrompt())
        own.spareExcluded = !(await mayDeleteExcluded(session, repository, choice.snapshot, own));
      const part = await restore(repository, choice.snapshot, own);
      part.notes.push(...otherSetsNote(repository, words, choice, request));
      parts.push(part);
    }
    return totalOf(parts);
  });
  session.out.notes(result.notes);
  const lines = (): string[] => [
    ...actions.map(({ action, path }) => `${action.padEnd(9)} ${path}`),
    ...(result.parts ?? [result]).flatMap((part) => restoreSummary(part, dryRun)),
  ];
  await session.out.summary(dryRun ? { ...result, actions } : result, lines);
  return restoreExitCode(result);
}
