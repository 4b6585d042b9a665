import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { toHoldfastError } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import { cronProblem } from '../config/cron.js';
import { SCHEDULERS, surroundings } from './plan.js';
import { servedSchedules } from './serving.js';
import { type InstalledTask, SYSTEM_SCHEDULERS, type SystemSchedulerName } from './system-scheduler.js';
import { taskId } from './task.js';

/** What starts a job, as the system has it and not as the file wishes. */
export interface ScheduleState {
  /** `none` was never meant to have a schedule. `broken` is installed, and will not run. */
  state: 'active' | 'none' | 'not-installed' | 'broken' | 'unknown';
  by: SystemSchedulerName | 'serve' | null;
  /** The installed schedule, or else the file's. */
  cron: string | null;
  /** Why it is not active, and the next step. */
  problem: string | null;
}

const AGAIN = 'Run `holdfast schedule install` again.';

function stateOf(job: Job, by: SystemSchedulerName, { command, schedule, enabled }: InstalledTask): ScheduleState {
  const cron = (schedule && !cronProblem(schedule) ? schedule : job.schedule) ?? null;
  const is = (state: ScheduleState['state'], problem: string | null): ScheduleState => ({ state, by, cron, problem });
  const program = command.slice(0, Math.max(0, command.indexOf('run')));
  const gone = program.find((word) => isAbsolute(word) && !existsSync(word));
  if (gone) return is('broken', `The ${by} task starts ${gone}, which is no longer there. ${AGAIN}`);
  if (enabled === false) return is('broken', `The ${by} task is switched off. ${AGAIN}`);
  if (program.length === 0) return is('unknown', `Cannot tell what the ${by} task starts. ${AGAIN}`);
  if (!cron) return is('unknown', `Cannot tell when the ${by} task runs. ${AGAIN}`);
  if (!enabled) return is('unknown', `The task is there, but ${by} did not say whether it is switched on.`);
  return is('active', null);
}

async function installedState(access: Access, job: Job): Promise<ScheduleState> {
  const cron = job.schedule ?? null;
  const found: ScheduleState[] = [];
  let doubt: string | undefined;
  for (const by of access.config.path ? SYSTEM_SCHEDULERS : []) {
    try {
      const task = await SCHEDULERS[by].inspect(taskId(access.config, job.name), surroundings(access));
      if (task) found.push(stateOf(job, by, task));
    } catch (error) {
      doubt = `Cannot tell whether the schedule is installed. ${toHoldfastError(error).message}`;
    }
  }
  const best = found.find(({ state }) => state === 'active') ?? found[0];
  if (best) return best;
  if (!cron) return { state: 'none', by: null, cron, problem: null };
  const problem = doubt ?? 'Its schedule is not installed. Run `holdfast schedule install`, or `holdfast serve`.';
  return { state: doubt ? 'unknown' : 'not-installed', by: null, cron, problem };
}

export function scheduleStates(access: Access, jobs: readonly Job[]): Promise<ScheduleState[]> {
  const served = servedSchedules(access);
  return Promise.all(
    jobs.map((job): Promise<ScheduleState> | ScheduleState => {
      const cron = served.get(job.name);
      return cron ? { state: 'active', by: 'serve', cron, problem: null } : installedState(access, job);
    }),
  );
}
