import {
  type Access,
  dueJobs,
  failUnstarted,
  hasAfterCommands,
  type Job,
  type JobRun,
  repositoryOptions,
  runBackupTask,
  runJob,
  selectJobs,
  tellOfKilledRuns,
} from '@holdfast/jobs';
import { type ErrorReport, toHoldfastError } from '@holdfast/system';
import { Exit } from '../exit-codes.js';
import { jobSummary } from '../output/job-summary.js';
import type { GlobalFlags, Session } from '../session.js';
import { exitCodeOf, reporting } from './backup.js';

interface RunFlags extends GlobalFlags {
  due?: boolean;
  scheduled?: boolean;
}

/** A dry run, or a job that could not start, has no entry in the history. */
type Attempt = Pick<JobRun, 'job' | 'status' | 'result' | 'error'>;

/** Nobody reads what a scheduled run prints, so one that cannot begin goes to the log and the webhook too. */
async function tellUnstarted({ flags, out }: Session, names: string[], thrown: unknown): Promise<void> {
  const { scheduled, due, dryRun, config } = flags as RunFlags;
  const error = toHoldfastError(thrown).toJSON();
  if (dryRun || !(scheduled || due) || error.code === 'busy') return;
  await failUnstarted({ path: config, onNotice: out.notice }, names, error);
}

async function attempt(session: Session, access: Access, job: Job, { dryRun, scheduled }: RunFlags): Promise<Attempt> {
  try {
    if (!dryRun) return await runJob(access, job, { ...reporting(session), origin: scheduled ? 'schedule' : 'manual' });
    const result = await runBackupTask(repositoryOptions(access, job), job, { ...reporting(session), dryRun });
    return { job: job.name, status: result.warnings.length > 0 ? 'warnings' : 'succeeded', result, error: null };
  } catch (error) {
    await tellUnstarted(session, [job.name], error);
    return { job: job.name, status: 'failed', result: null, error: toHoldfastError(error).toJSON() };
  }
}

/** The jobs that the arguments name, narrowed to one backup set by `-n`. */
export function chosenJobs({ config }: Access, names: string[], set: string | undefined): Job[] {
  if (set === undefined || names.length > 0) return selectJobs(config, names);
  const matching = config.jobs.filter((job) => job.setName === set);
  return matching.length > 0 ? matching : selectJobs(config, [set]);
}

export async function runJobsAction(session: Session, names: string[], flags: RunFlags): Promise<number> {
  const { out } = session;
  let access: Access;
  let chosen: Job[];
  try {
    access = await session.access();
    chosen = chosenJobs(access, names, flags.name);
  } catch (error) {
    await tellUnstarted(session, names, error);
    throw error;
  }
  if (flags.due && !flags.dryRun) await tellOfKilledRuns(access);
  const jobs = flags.due ? await dueJobs(access, chosen) : chosen;

  session.hasAfterCommands = jobs.some(hasAfterCommands);

  const runs: Attempt[] = [];
  let error: ErrorReport | undefined;
  for (const job of jobs) {
    const run = await attempt(session, access, job, flags);
    const { result } = run;
    runs.push(run);
    const failure = run.error && { ...run.error, message: `Job ${job.name}: ${run.error.message}` };
    error ??= failure ?? undefined;
    if (result && !flags.json) await out.summary(result, () => jobSummary(result, flags.verbose));
    session.signal.throwIfAborted();
    if (failure && !flags.json) await out.failure(failure);
  }
  await out.summary({ runs, error }, () => (jobs.length === 0 ? ['No job is due.'] : []));
  if (error) return exitCodeOf({ error });
  return runs.some(({ status }) => status === 'warnings') ? Exit.warnings : Exit.done;
}
