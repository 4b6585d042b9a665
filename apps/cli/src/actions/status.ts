import { backupStatus, selectJobs } from '@holdfast/jobs';
import { HoldfastError } from '@holdfast/system';
import { Exit } from '../exit-codes.js';
import { statusSummary } from '../output/status-summary.js';
import type { GlobalFlags, Session } from '../session.js';

export async function statusAction(
  session: Session,
  names: string[],
  { name, timeout }: GlobalFlags & { timeout?: number },
): Promise<number> {
  if (timeout !== undefined && (timeout < 1 || timeout > 3600))
    throw new HoldfastError('usage', '--timeout must be from 1 to 3600 seconds.', 'For example: --timeout 60.');
  const access = await session.access();
  const jobs = names.length > 0 ? selectJobs(access.config, names) : undefined;
  const report = await backupStatus(access, { jobs, name, timeoutMilliseconds: timeout && timeout * 1000 });
  // What needs attention is shown even with --quiet.
  await session.out[report.verdict === 'ok' ? 'summary' : 'result'](report, () => statusSummary(report));
  return report.verdict === 'ok' ? Exit.done : Exit.warnings;
}
