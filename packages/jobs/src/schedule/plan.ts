import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { defaultRepository, HoldfastError, platformFolders, systemClock } from '@holdfast/system';
import { type Access, repositoryLocation } from '../config/access.js';
import type { Job } from '../config/config.js';
import { selectJobs } from '../config/load.js';
import { cron } from './crontab.js';
import type { InstallOptions, ScheduleOptions, SchedulePlan } from './install.js';
import { launchd } from './launchd.js';
import { lastingProgram } from './program.js';
import { schtasks } from './schtasks.js';
import type { Surroundings, SystemSchedulerName } from './system-scheduler.js';
import { systemd } from './systemd.js';
import { isTaskOf, taskFor, taskId } from './task.js';
import { destinationVariables } from './variables.js';

export const SCHEDULERS = { systemd, launchd, schtasks, cron };

function usualScheduler(): SystemSchedulerName {
  if (process.platform === 'win32') return 'schtasks';
  if (process.platform === 'darwin') return 'launchd';
  return existsSync('/run/systemd/system') ? 'systemd' : 'cron';
}

export function surroundings({ env = process.env, folders, clock = systemClock }: Access): Surroundings {
  return { env, home: env.HOME || homedir(), folders: folders ?? platformFolders(env), now: clock.now() };
}

/** Why a job would fail with nobody there, and without the variables of the user's shell. */
function unattendedProblems(access: Access, job: Job, where: Surroundings): string[] {
  const { password, passwordFile, passwordCommand } = job.repository;
  const location = repositoryLocation(access, job);
  const generated = location === defaultRepository(where.folders) && !where.env.HOLDFAST_PASSWORD;
  const problems: string[] = [];
  if (!(password || passwordFile || passwordCommand || access.flags?.passwordFile || generated)) {
    problems.push(
      `A scheduled run of ${job.name} will have no password. Set password_file or password_command for it.`,
    );
  }
  if (access.flags?.passwordCommand) {
    problems.push(
      `--password-command may hold a secret, so a scheduled run of ${job.name} will not have it. Set password_command in the file.`,
    );
  }
  return [...problems, ...destinationVariables(access, job).warnings];
}

/** A Windows task has no variables of its own. */
function refuseVariables(access: Access, job: Job): void {
  const names = Object.keys(destinationVariables(access, job).carried);
  if (names.length === 0) return;
  throw new HoldfastError(
    'config',
    `A Windows task cannot carry ${names.join(', ')}, so ${job.name} might not reach the same destination.`,
    'Put the setting in holdfast.toml or among the variables of your account. Then unset it in this window, and install again.',
  );
}

export function planInstall(access: Access, options: InstallOptions): SchedulePlan {
  const { jobs: names = [], scheduler = usualScheduler() } = options;
  const { config } = access;
  const where = surroundings(access);
  const selected = selectJobs(config, names);
  const jobs = selected.filter((job) => options.cron ?? job.schedule);
  if (jobs.length === 0 || (names.length > 0 && jobs.length < selected.length)) {
    const bare = selected.filter((job) => !job.schedule).map((job) => job.name);
    const hint = 'Give it one, such as schedule = "30 2 * * *" in holdfast.toml, or use --cron.';
    throw new HoldfastError('config', `There is no schedule for ${bare.join(', ')}.`, hint);
  }
  const { program, steps, warnings } = lastingProgram(options.program, where);
  if (scheduler === 'schtasks') for (const job of jobs) refuseVariables(access, job);
  const tasks = jobs.map((job) => taskFor(access, job, (options.cron ?? job.schedule)!, program));
  const system = SCHEDULERS[scheduler];
  // The task of a job that has since left the file could only fail.
  const known = config.jobs.map((job) => taskId(config, job.name));
  const stale = system.installed(where).filter((id) => isTaskOf(config, id) && !known.includes(id));
  warnings.unshift(...jobs.flatMap((job) => unattendedProblems(access, job, where)));
  return {
    scheduler,
    tasks: tasks.map(({ id }) => id),
    steps: [...steps, ...(stale.length > 0 ? system.remove(stale, where) : []), ...system.install(tasks, where)],
    notes: [system.note],
    warnings,
  };
}

export function planRemoval(access: Access, options: ScheduleOptions): SchedulePlan {
  const { jobs: names = [], scheduler = usualScheduler() } = options;
  const { config } = access;
  const where = surroundings(access);
  const system = SCHEDULERS[scheduler];
  const installed = system.installed(where).filter((id) => isTaskOf(config, id));
  // A job that has left the file can still be named, but a name that means nothing is an error.
  const unknown = names.filter((name) => !installed.includes(taskId(config, name)));
  if (unknown.length > 0 || !config.path) selectJobs(config, unknown);
  const tasks =
    names.length === 0 ? installed : names.map((name) => taskId(config, name)).filter((id) => installed.includes(id));
  return { scheduler, tasks, steps: tasks.length > 0 ? system.remove(tasks, where) : [], notes: [], warnings: [] };
}
