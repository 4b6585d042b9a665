import type { JobResult } from '@holdfast/core';
import { backupSummary } from './backup-summary.js';

/** A backup, and whatever followed it. */
export function jobSummary(result: JobResult, verbose = false): string[] {
  return [...backupSummary(result, verbose)];
}
