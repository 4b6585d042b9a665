import type { CheckResult, Losses, ProtectResult, RepairResult } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { withOwnCommand } from './own-command.js';
import { counted, formatBytes, formatNumber } from './text.js';

const SHOWN_PATHS = 20;

export function lossLines({ affected, affectedSnapshots }: Losses, verbose: boolean | undefined): string[] {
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

function parityCost({ percent, bytes, packBytes }: Pick<ProtectResult, 'percent' | 'bytes' | 'packBytes'>): string {
  const share = packBytes > 0 ? `, or ${((100 * bytes) / packBytes).toFixed(1)}% of the packs` : '';
  return `Parity is ${percent > 0 ? `set to ${percent}%` : 'switched off'}, and takes ${formatBytes(bytes)}${share}.`;
}

function parityLines({ parity }: CheckResult): string[] {
  if (!parity) return [];
  const { percent, margin, fullMargin, unprotectedObjects } = parity;
  const meaning =
    margin === fullMargin
      ? `it can mend scattered bad sectors, and the loss of any one ${percent && !unprotectedObjects ? 'object' : 'pack'}`
      : margin > 0
        ? `in the worst place it can mend only ${counted(margin, 'more bad sector')}`
        : 'in the worst place it can mend nothing more';
  const lines = [parityCost(parity), `Its margin is ${margin} of ${fullMargin}: ${meaning}.`];
  if (percent && unprotectedObjects)
    lines.push(
      withOwnCommand(
        `Some keys, snapshots or pins (${unprotectedObjects}) would not outlast a loss. \`holdfast repair\` mends that.`,
      ),
    );
  return lines;
}

export function protectSummary(result: ProtectResult): string[] {
  const { percent, packsProtected, sparesWritten } = result;
  if (percent === 0) return ['This repository has no parity any more.'];
  const done = `Gave new parity to ${counted(packsProtected, 'pack')}, and a spare copy to ${counted(sparesWritten, 'small object')}.`;
  return [
    ...(packsProtected + sparesWritten > 0 ? [done] : result.warnings.length > 0 ? [] : ['Everything has its parity.']),
    parityCost(result),
  ];
}

export function checkSummary(result: CheckResult, verbose?: boolean): string[] {
  const { ok, problems, snapshots, packs, packsRead, bytesRead, affected } = result;
  const read = `read ${formatNumber(packsRead)} of ${counted(packs, 'pack')} in full (${formatBytes(bytesRead)})`;
  const checked = `Checked ${counted(snapshots, 'snapshot')}, and ${read}.`;
  if (ok)
    return [
      checked,
      ...parityLines(result),
      `No damage found.${packsRead < packs ? ' --read-data reads the rest.' : ''}`,
    ];
  const next =
    affected.length > 0
      ? 'Run `holdfast repair`, then back up again: whatever is still on the source is healed.'
      : 'No file was found to be affected. Run `holdfast repair`.';
  return [
    ...problems.map(({ message }) => withOwnCommand(message)),
    ...lossLines(result, verbose),
    checked,
    ...parityLines(result),
    `Found ${counted(problems.length, 'problem')}. ${withOwnCommand(next)}`,
  ];
}

export function repairSummary(result: RepairResult, verbose?: boolean): string[] {
  const repairs = result.repairs.map(withOwnCommand);
  if (result.ok) return repairs.length > 0 ? [...repairs, 'Every snapshot is whole.'] : ['Nothing needed repair.'];
  return [
    ...repairs,
    ...lossLines(result, verbose),
    withOwnCommand(
      'Back up again to heal whatever is still on the source, or take it from a copy with `holdfast repair --from`.',
    ),
    ...(result.affected.some(({ path }) => path === '/')
      ? [withOwnCommand('A whole snapshot comes back from a copy with `holdfast --repo COPY copy --to THIS_ONE`.')]
      : []),
  ];
}
