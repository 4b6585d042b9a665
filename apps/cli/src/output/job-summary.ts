import type { JobResult } from '@holdfast/jobs';
import { backupSummary } from './backup-summary.js';
import { rotationSummary } from './rotation-summary.js';
import { counted, formatBytes } from './text.js';

/** A backup, and whatever followed it. */
export function jobSummary(result: JobResult, verbose = false): string[] {
  const { rotation, copy, check } = result;
  const lines = [...backupSummary(result, verbose), ...(rotation ? rotationSummary(rotation) : [])];
  if (copy) lines.push(`Copied ${counted(copy.copied.length, 'snapshot')} to ${copy.destination}.`);
  if (check)
    lines.push(
      `Checked the repository, reading ${formatBytes(check.bytesRead)}: ${counted(check.problems.length, 'problem')}.`,
    );
  return lines;
}
