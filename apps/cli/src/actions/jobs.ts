import { describeOpenAlarms } from '@holdfast/core';
import { type JobStatus, jobStatuses, type Run, RunHistory, type RunKind, type RunStatus } from '@holdfast/jobs';
import { shortId } from '@holdfast/repository';
import { Exit } from '../exit-codes.js';
import { warningText, withOwnCommand } from '../output/own-command.js';
import { nextRunInWords } from '../output/status-summary.js';
import { table } from '../output/table.js';
import { counted, formatBytes, formatDuration, formatTime, toMinute } from '../output/text.js';
import type { GlobalFlags, Session } from '../session.js';
import { chosenJobs } from './run.js';

interface LogFlags extends GlobalFlags {
  kind?: RunKind;
  status?: RunStatus;
  limit: number;
  before?: number;
}

const hasFailed = ({ lastRun }: JobStatus): boolean =>
  lastRun?.status === 'failed' || lastRun?.status === 'interrupted';

function jobLines(statuses: JobStatus[]): string[] {
  const rows = statuses.map((status) => {
    const { name, lastRun, lastSuccess, running, overdue, alarms } = status;
    return [
      name,
      lastRun ? `${lastRun.status} ${toMinute(lastRun.finishedAt ?? lastRun.queuedAt)}` : 'never run',
      lastSuccess ? toMinute(lastSuccess) : 'never',
      nextRunInWords(status),
      [running && 'running', overdue && 'overdue', alarms.length > 0 && 'alarm'].filter(Boolean).join(', '),
    ];
  });
  const causes = statuses.flatMap(({ name, lastRun, alarms, scheduling }) =>
    [lastRun?.error?.message, alarms.length > 0 && describeOpenAlarms(alarms), scheduling.problem].flatMap((cause) =>
      cause ? [`${name}: ${withOwnCommand(cause)}`] : [],
    ),
  );
  return [
    ...table(['Job', 'Last result', 'Last success', 'Next run', ''], rows),
    ...(causes.length > 0 ? ['', ...causes] : []),
  ];
}

export async function jobsAction(
  session: Session,
  names: string[],
  flags: GlobalFlags & { check?: boolean },
): Promise<number> {
  const access = await session.access();
  // Having no jobs is an answer, except to a monitor that expects some.
  if (access.config.jobs.length === 0 && names.length === 0 && !flags.check) {
    await session.out.result([], () => ['There are no jobs. Define them as [jobs.NAME] tables in holdfast.toml.']);
    return Exit.done;
  }
  const statuses = await jobStatuses(access, chosenJobs(access, names, flags.name));
  await session.out.result(statuses, () => jobLines(statuses));
  return flags.check && statuses.some((status) => status.overdue || status.alarms.length > 0 || hasFailed(status))
    ? Exit.warnings
    : Exit.done;
}

/** The fields that the results of several kinds of run have in common. */
interface Gist {
  name?: string;
  snapshot?: string | null;
  bytesStored?: number;
  bytesFreed?: number;
  problems?: unknown[];
  warnings?: { path: string; message: string }[];
  /** Those under the job's name are about its webhook. */
  notes?: { path: string; message: string }[];
}

function detailOf({ job, result, error }: Run): string {
  if (error) return withOwnCommand(error.message);
  const { name, snapshot, bytesStored, bytesFreed, problems, warnings: [warning] = [] } = (result ?? {}) as Gist;
  const parts = [
    !job && name,
    snapshot && `snapshot ${shortId(snapshot)}`,
    bytesStored !== undefined && `stored ${formatBytes(bytesStored)}`,
    bytesFreed !== undefined && `freed ${formatBytes(bytesFreed)}`,
    problems && counted(problems.length, 'problem'),
    warning && warningText(warning),
  ];
  const missed = (result as Gist | null)?.notes?.findLast(({ path }) => path === job);
  return [...parts, missed?.message].filter(Boolean).join(', ');
}

export async function logAction(session: Session, [job]: string[], flags: LogFlags): Promise<void> {
  const { kind, status, limit, before, name } = flags;
  const access = await session.access();
  using history = new RunHistory(access);
  const ofSet =
    name === undefined ? undefined : (access.config.jobs.find(({ setName }) => setName === name)?.name ?? name);
  const { runs, next } = history.list({ job: job ?? ofSet, kind, statuses: status && [status], limit, before });
  const rows = runs.map((run) => [
    String(run.id),
    formatTime(run.startedAt ?? run.queuedAt),
    run.job ?? '',
    run.kind,
    run.status,
    run.startedAt && run.finishedAt
      ? formatDuration((Date.parse(run.finishedAt) - Date.parse(run.startedAt)) / 1000)
      : '',
    detailOf(run),
  ]);
  await session.out.result(runs, () =>
    runs.length === 0
      ? ['There are no such runs.']
      : table(['>ID', 'Started', 'Job', 'Kind', 'Status', '>Took', 'Detail'], rows),
  );
  if (next !== null && !flags.quiet) session.out.notice(`There are older runs: add --before ${next}.`);
}
