import type { BackupResult } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { lockLines } from './lock-summary.js';
import { warningText } from './own-command.js';
import { counted, formatBytes, formatDuration, formatNumber } from './text.js';

const NOTES_SHOWN = 5;

export function backupSummary(result: BackupResult, verbose = false): string[] {
  const { snapshot, files, warnings, notes } = result;
  const total = files.new + files.changed + files.unchanged;
  const shown = verbose ? notes : notes.slice(0, NOTES_SHOWN);
  const counts = (['new', 'changed', 'unchanged'] as const)
    .map((kind) => `${formatNumber(files[kind])} ${kind}`)
    .join(', ');
  return [
    ...(result.entries ?? []).map(
      ({ action, path, rule }) => `${action.padEnd(9)} ${path}${rule ? `  (${rule})` : ''}`,
    ),
    snapshot
      ? `Saved snapshot ${shortId(snapshot)} of ${result.name} in ${formatDuration(result.seconds)}.`
      : `Dry run of ${result.name}: nothing was written.`,
    `  ${counted(total, 'file')} (${formatBytes(result.bytes)}) in ${counted(result.folders, 'folder')}: ${counts}`,
    snapshot
      ? `  Read ${formatBytes(result.bytesRead)}, stored ${formatBytes(result.bytesStored)}`
      : `  Would read ${formatBytes(result.bytesRead)}`,
    ...lockLines(result.lock),
    ...shown.map((note) => `  Note: ${warningText(note)}`),
    ...(shown.length < notes.length
      ? [`  ${counted(notes.length - shown.length, 'more note')}: --verbose shows all`]
      : []),
    ...(warnings.length > 0 ? [`  ${counted(warnings.length, 'warning')}: something was left out or looks wrong`] : []),
  ];
}
