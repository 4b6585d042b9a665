import type { ForgetResult, LockedSpace, PruneResult, RotationResult } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { withOwnCommand } from './own-command.js';
import { table } from './table.js';
import { counted, formatBytes, formatTime } from './text.js';

const VERSIONED = [
  'The bucket keeps deleted objects as old versions, so that space is free only once they expire.',
  'The safe lifecycle rule is NoncurrentVersionExpiration (at B2, daysFromHidingToDeleting).',
  'Never expire current objects: snapshots need them.',
];

function lockedSpaceLines({ dryRun, packsDeleted, packsRepacked }: PruneResult, locked: LockedSpace): string[] {
  const { bytesFreedNow, bytesFreedLater, until, bytesLeft } = locked;
  const packs = `${counted(packsDeleted, 'pack')} deleted, ${packsRepacked} repacked`;
  const later =
    until &&
    `${formatBytes(bytesFreedLater)} is freed later, by the prunes after its locks end. The last ends on ${formatTime(until)}.`;
  return [
    `${dryRun ? 'Would free about' : 'Freed'} ${formatBytes(bytesFreedNow)} now (${packs}).`,
    ...(later ? [later] : []),
    ...(bytesLeft > 0
      ? [
          `${formatBytes(bytesLeft)} is no longer locked, but was left. Freeing it takes s3:DeleteObjectVersion, and an undamaged repository.`,
        ]
      : []),
  ];
}

export function pruneSummary(result: PruneResult): string[] {
  const { dryRun, bytesFreed, packsDeleted, packsRepacked, versioned, locked } = result;
  if (locked) return lockedSpaceLines(result, locked);
  if (bytesFreed + packsDeleted + packsRepacked === 0)
    return [dryRun ? 'No space would be freed.' : 'No space was freed.'];
  const amount = `${formatBytes(bytesFreed)} (${counted(packsDeleted, 'pack')} deleted, ${packsRepacked} repacked).`;
  if (versioned) return [`${dryRun ? 'Would delete about' : 'Deleted'} ${amount}`, ...VERSIONED];
  return [`${dryRun ? 'Would free about' : 'Freed'} ${amount}`];
}

function spaceLines({ prune, pruneSkipped, removed }: ForgetResult): string[] {
  if (prune) return pruneSummary(prune);
  if (pruneSkipped?.code === 'busy') return [`${pruneSkipped.message} The prune is left for later.`];
  return removed.length > 0 && !pruneSkipped ? ['Their space is freed by the next prune.'] : [];
}

export function forgetSummary(result: ForgetResult): string[] {
  const verb = result.dryRun ? 'Would forget' : 'Forgot';
  return [...result.removed.map(({ id }) => `${verb} snapshot ${shortId(id)}.`), ...spaceLines(result)];
}

export function rotationSummary(result: RotationResult): string[] {
  const { kept, removed, dryRun, notes = [] } = result;
  if (result.refused) return notes.map(({ message }) => `Note: ${withOwnCommand(message)}`);
  const pinned = kept.filter(({ reasons }) => reasons.includes('pinned')).length;
  const keeps = `${counted(kept.length, 'snapshot')}${pinned > 0 ? ` (${pinned} pinned)` : ''}`;
  const counts = dryRun ? `Would keep ${keeps} and remove` : `Kept ${keeps} and removed`;
  return [
    `${counts} ${removed.length}.`,
    ...spaceLines(result),
    ...notes.map(({ message }) => `  Note: ${withOwnCommand(message)}`),
  ];
}

/** Each snapshot, with why it stays or goes. */
export function rotationTable({ kept, removed }: RotationResult): string[] {
  const shared = new Set([...kept, ...removed].map(({ host }) => host)).size > 1;
  const rows = [...removed.map((snapshot) => ({ ...snapshot, reasons: [] })), ...kept]
    .sort(
      (a, b) =>
        a.name.localeCompare(b.name) ||
        (a.host ?? '').localeCompare(b.host ?? '') ||
        Date.parse(a.time) - Date.parse(b.time),
    )
    .map(({ id, name, host = '', time, reasons }) => [
      shortId(id),
      formatTime(time),
      ...(shared ? [host] : []),
      name,
      ...(reasons.length > 0 ? ['keep', reasons.join(', ')] : ['remove', 'no rule keeps it']),
    ]);
  return rows.length > 0 ? table(['ID', 'Time', ...(shared ? ['Host'] : []), 'Set', '', 'Why'], rows) : [];
}
