import type { CheckResult, Losses, RepairResult } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { counted, formatBytes, formatNumber } from './text.js';

const SHOWN_PATHS = 20;

function lossLines({ affected, affectedSnapshots }: Losses, verbose: boolean | undefined): string[] {
  const pathsOf = new Map(affectedSnapshots.map(({ id }) => [id, [] as string[]]));
  for (const { snapshot, path } of affected) pathsOf.get(snapshot)!.push(path);
  return affectedSnapshots.flatMap(({ id, paths }) => {
    const shown = pathsOf.get(id)!.slice(0, verbose ? undefined : SHOWN_PATHS);
    const more = paths - shown.length;
    return [
      `Snapshot ${shortId(id)} cannot restore ${counted(paths, 'path')}:`,
      ...shown.map((path) => `  ${path === '/' ? '/ (all of it)' : path}`),
      ...(more > 0 ? [`  and ${formatNumber(more)} more${verbose ? '' : ' (--verbose lists them)'}`] : []),
    ];
  });
}

export function checkSummary(result: CheckResult, verbose?: boolean): string[] {
  const { ok, problems, snapshots, packs, packsRead, bytesRead, affected } = result;
  const read = `read ${formatNumber(packsRead)} of ${counted(packs, 'pack')} in full (${formatBytes(bytesRead)})`;
  const checked = `Checked ${counted(snapshots, 'snapshot')}, and ${read}.`;
  if (ok) return [checked, `No damage found.${packsRead < packs ? ' --read-data reads the rest.' : ''}`];
  const next =
    affected.length > 0
      ? 'Run `holdfast repair`, then back up again: whatever is still on the source is healed.'
      : 'No file was found to be affected. Run `holdfast repair`.';
  return [
    ...problems.map(({ message }) => message),
    ...lossLines(result, verbose),
    checked,
    `Found ${counted(problems.length, 'problem')}. ${next}`,
  ];
}

export function repairSummary(result: RepairResult, verbose?: boolean): string[] {
  const { ok, repairs } = result;
  if (ok) return repairs.length > 0 ? [...repairs, 'Every snapshot is whole.'] : ['Nothing needed repair.'];
  return [
    ...repairs,
    ...lossLines(result, verbose),
    'Back up again to heal whatever is still on the source, or take it from a copy with `holdfast repair --from`.',
  ];
}
