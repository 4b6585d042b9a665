import type { Access } from '../config/access.js';
import { selectJobs } from '../config/load.js';
import { RunHistory } from '../runs/history.js';
import type { ScheduleStep, SystemSchedulerName } from './system-scheduler.js';

export interface ScheduleOptions {
  /** By default, all the jobs of the configuration. */
  jobs?: readonly string[];
  /** By default, the one that this system uses. */
  scheduler?: SystemSchedulerName;
  /** Returns the steps without taking them. */
  dryRun?: boolean;
}

export interface InstallOptions extends ScheduleOptions {
  /** The words that start Holdfast, with absolute paths. */
  program: readonly string[];
  /** A schedule in place of the jobs' own. */
  cron?: string;
}

export interface SchedulePlan {
  scheduler: SystemSchedulerName;
  /** The names that the scheduler knows the jobs by. */
  tasks: string[];
  steps: ScheduleStep[];
  notes: string[];
  /** Reasons to expect trouble. */
  warnings: string[];
}

/** Hands jobs to the system's scheduler, replacing what was installed for them before. */
export async function installSchedules(access: Access, options: InstallOptions): Promise<SchedulePlan> {
  const [{ planInstall }, { applySteps }] = await Promise.all([import('./plan.js'), import('./apply.js')]);
  const plan = planInstall(access, options);
  if (options.dryRun) return plan;
  applySteps(plan.steps, access.env ?? process.env);
  // From now on a job is overdue if its task never fires.
  using history = new RunHistory(access);
  for (const job of selectJobs(access.config, options.jobs)) {
    if (options.cron ?? job.schedule) history.scheduledSince(access.config.path, job.name);
  }
  return plan;
}

export async function removeSchedules(access: Access, options: ScheduleOptions = {}): Promise<SchedulePlan> {
  const [{ planRemoval }, { applySteps }] = await Promise.all([import('./plan.js'), import('./apply.js')]);
  const plan = planRemoval(access, options);
  return options.dryRun ? plan : { ...plan, warnings: applySteps(plan.steps, access.env ?? process.env) };
}
