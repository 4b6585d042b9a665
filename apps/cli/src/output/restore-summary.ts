import type { RestoreResult } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { Exit } from '../exit-codes.js';
import { withOwnCommand } from './own-command.js';
import { provenanceLine } from './provenance.js';
import { counted, formatBytes, formatDuration } from './text.js';

const NAMED = 10;

export function restoreSummary(result: RestoreResult, dryRun: boolean | undefined): string[] {
  const what = `${counted(result.files, 'file')} (${formatBytes(result.bytes)}) from snapshot ${shortId(result.snapshot)}`;
  const others = [
    [result.keptBoth.length, 'kept in both versions'],
    [result.overwritten, 'overwritten'],
    [result.unchanged, 'already there'],
    [result.deleted, 'deleted'],
    [result.deletedExcluded, 'among those excluded from the backup: --spare-excluded keeps such files'],
    [result.sparedExcluded, 'spared, as excluded from the backup'],
    [result.damaged.length, withOwnCommand('lost to damage: run `holdfast check --read-data`')],
  ] as const;
  return [
    dryRun ? `Dry run: would restore ${what}.` : `Restored ${what} in ${formatDuration(result.seconds)}.`,
    `  ${provenanceLine(result)}`,
    ...result.targets.slice(0, NAMED).map((target) => `  To ${target}`),
    ...result.keptBoth
      .slice(0, NAMED)
      .map(({ path, restoredAs }) => `  ${path} stays, with the snapshot's version beside it as ${restoredAs}`),
    ...others
      .filter(([count]) => count > 0)
      .map(([count, words]) => `  ${counted(count, 'entry', 'entries')} ${words}`),
    ...(result.warnings.length > 0
      ? [`  ${counted(result.warnings.length, 'warning')}: not everything was restored`]
      : []),
  ];
}

export function restoreExitCode({ damaged, warnings }: Pick<RestoreResult, 'damaged' | 'warnings'>): number {
  if (damaged.length > 0) return Exit.damage;
  return warnings.length > 0 ? Exit.warnings : Exit.done;
}

/** Restores from several snapshots as one result, which names the first and lists them all in `parts`. */
export function totalOf(parts: RestoreResult[]): RestoreResult & { parts?: RestoreResult[] } {
  const [first, ...rest] = parts as [RestoreResult, ...RestoreResult[]];
  if (rest.length === 0) return first;
  const total: Record<string, unknown> = {};
  for (const key of Object.keys(first) as (keyof RestoreResult)[]) {
    const values: unknown[] = parts.map((part) => part[key]);
    if (Array.isArray(first[key])) total[key] = values.flat();
    else if (typeof first[key] === 'number') total[key] = (values as number[]).reduce((sum, value) => sum + value);
  }
  return { ...first, ...total, parts };
}
