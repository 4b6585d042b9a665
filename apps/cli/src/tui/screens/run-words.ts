import type { CheckResult, ForgetResult, RestoreResult } from '@holdfast/core';
import type { JobResult, Run } from '@holdfast/jobs';
import type { Warning } from '@holdfast/system';
import { checkSummary } from '../../output/check-summary.js';
import { jobSummary } from '../../output/job-summary.js';
import { provenanceLine } from '../../output/provenance.js';
import { forgetSummary } from '../../output/rotation-summary.js';
import { counted, formatBytes, formatNumber } from '../../output/text.js';

interface Words {
  brief: string;
  lines: string[];
}

function resultInWords({ kind, result }: Run): Words {
  if (kind === 'backup') {
    const { files, bytesStored } = result as JobResult;
    return {
      brief: `${formatNumber(files.new + files.changed)} changed, +${formatBytes(bytesStored)}`,
      lines: jobSummary(result as JobResult),
    };
  }
  if (kind === 'restore') {
    const { files, bytes, targets, host } = result as RestoreResult;
    // A run that an earlier release recorded has no host.
    const origin = host ? [`${provenanceLine(result as RestoreResult)}.`] : [];
    const brief = `${counted(files, 'file')} (${formatBytes(bytes)})`;
    return { brief, lines: [`Restored ${brief}.`, ...targets.map((target) => `  ${target}`), ...origin] };
  }
  if (kind === 'rotate') {
    const { removed, bytesFreed } = result as ForgetResult;
    return {
      brief: `${removed.length} removed, -${formatBytes(bytesFreed)}`,
      lines: forgetSummary(result as ForgetResult),
    };
  }
  if (kind === 'check') {
    const { ok, problems } = result as CheckResult;
    return {
      brief: ok ? 'no damage' : counted(problems.length, 'problem'),
      lines: checkSummary(result as CheckResult),
    };
  }
  const { bytesFreed, bytesStored = 0 } = result as { bytesFreed?: number; bytesStored?: number };
  const brief = bytesFreed === undefined ? `${formatBytes(bytesStored)} copied` : `${formatBytes(bytesFreed)} freed`;
  return { brief, lines: [`${brief}.`] };
}

/** What a recorded run did: in a few words, in full, and its warnings. */
export function runInWords(run: Run): Words & { warnings: Warning[] } {
  if (!run.result) return { brief: '', lines: [], warnings: [] };
  return { ...resultInWords(run), warnings: (run.result as { warnings?: Warning[] }).warnings ?? [] };
}
