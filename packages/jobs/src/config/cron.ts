import { Cron, CronPattern } from 'croner';
import { didYouMean } from './mistake.js';

const NICKNAMES = new Map([
  ['hourly', '0 * * * *'],
  ['daily', '0 0 * * *'],
  ['weekly', '0 0 * * 0'],
  ['monthly', '0 0 1 * *'],
  ['yearly', '0 0 1 1 *'],
]);
const NAMES = /sun|mon|tue|wed|thu|fri|sat|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec/g;
const OPTIONS = { mode: '5-part' } as const;

/** The values that each field allows. Undefined stands for all of them. */
export interface CronFields {
  minutes?: number[];
  hours?: number[];
  /** Where both days and weekdays are given, matching either is enough. */
  days?: number[];
  months?: number[];
  /** Sunday is 0. */
  weekdays?: number[];
}

/** A schedule as five plain fields. */
export function cronExpression(schedule: string): string {
  const text = schedule.trim().toLowerCase();
  return NICKNAMES.get(text.replace(/^@/, '')) ?? text.split(/\s+/).join(' ');
}

/** The first moment of a schedule that is later than `time`. */
export function nextOccurrence(schedule: string, time: number): number | undefined {
  return new Cron(cronExpression(schedule), OPTIONS).nextRun(new Date(time))?.getTime();
}

/** What is wrong with a schedule, as the end of a sentence. Only classic cron passes: every scheduler can run that. */
export function cronProblem(schedule: string): string | undefined {
  const expression = cronExpression(schedule);
  if (!/^([\d*,/-]{1,200} ){4}[\d*,/-]{1,200}$/.test(expression.replace(NAMES, '1'))) {
    const names = [...NICKNAMES.keys()];
    const nearest = /^@?[a-z]+$/.test(expression) ? ` ${didYouMean(expression, names)}` : '';
    return `must be five cron fields (minute, hour, day, month, weekday) such as "30 2 * * *", or one of ${names.join(', ')}.${nearest}`;
  }
  try {
    return nextOccurrence(schedule, Date.now()) === undefined ? 'names a date that never comes.' : undefined;
  } catch (error) {
    return `is not a cron schedule (${(error as Error).message.replace(/^CronPattern: |\.$/g, '')}).`;
  }
}

export function cronFields(schedule: string): CronFields {
  const pattern = new CronPattern(cronExpression(schedule), undefined, OPTIONS);
  const values = (allowed: number[], first: number): number[] | undefined =>
    allowed.every(Boolean) ? undefined : allowed.flatMap((on, index) => (on ? [index + first] : []));
  const days = values(pattern.day, 1);
  const weekdays = values(pattern.dayOfWeek.slice(0, 7), 0);
  // Either is enough, so a field written out in full, such as 1-31, lets every day through.
  const everyDay = (!pattern.starDOM && !days) || (!pattern.starDOW && !weekdays);
  return {
    minutes: values(pattern.minute, 0),
    hours: values(pattern.hour, 0),
    months: values(pattern.month, 1),
    ...(!everyDay && { days, weekdays }),
  };
}
