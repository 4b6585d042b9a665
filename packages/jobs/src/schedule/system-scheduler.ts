import { existsSync, readdirSync } from 'node:fs';
import type { Folders } from '@holdfast/system';
import type { CronFields } from '../config/cron.js';

export const SYSTEM_SCHEDULERS = ['systemd', 'launchd', 'schtasks', 'cron'] as const;
export type SystemSchedulerName = (typeof SYSTEM_SCHEDULERS)[number];

/** One change to the system. A dry run shows the same steps that a real one takes. */
export type ScheduleStep =
  | { action: 'write'; path: string; content: string; encoding: 'utf8' | 'utf16le' }
  | { action: 'copy'; from: string; path: string }
  | { action: 'delete'; path: string }
  | { action: 'run'; command: string[]; mayFail?: boolean }
  /** Drops the lines of some tasks from the user's crontab, and adds others. */
  | { action: 'crontab'; drop: string[]; add: string[] };

/** One job, as a system scheduler needs to know it. */
export interface ScheduledTask {
  /** Letters, digits, `-`, `_` and `.` only. */
  id: string;
  description: string;
  schedule: string;
  when: CronFields;
  command: string[];
  environment: Record<string, string>;
}

/** A task as the system has it. What could not be found out is undefined. */
export interface InstalledTask {
  command: string[];
  schedule: string | undefined;
  enabled: boolean | undefined;
}

export interface Surroundings {
  env: NodeJS.ProcessEnv;
  home: string;
  folders: Folders;
  now: number;
}

export interface SystemScheduler {
  /** What its users should know once a task is installed. */
  note: string;
  /** The ids of the tasks that are there, perhaps among other names. */
  installed(where: Surroundings): string[];
  inspect(id: string, where: Surroundings): Promise<InstalledTask | undefined>;
  install(tasks: ScheduledTask[], where: Surroundings): ScheduleStep[];
  remove(ids: string[], where: Surroundings): ScheduleStep[];
}

/** Cron runs on the days that match either rule. Other schedulers need one entry for each. */
export function dayRules({ days, weekdays }: CronFields): Pick<CronFields, 'days' | 'weekdays'>[] {
  return days && weekdays ? [{ days }, { weekdays }] : [{ days, weekdays }];
}

export function namesEndingIn(folder: string, suffix: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.endsWith(suffix)).map((name) => name.slice(0, -suffix.length));
}

export function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export const WEEKDAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
