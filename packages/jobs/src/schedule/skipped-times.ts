import type { CronFields } from '../config/cron.js';
import { dayRules } from './system-scheduler.js';

const DAYS_AHEAD = 20 * 365;

function fallsOn(when: CronFields, day: Date): boolean {
  const allows = (values: number[] | undefined, value: number): boolean => values?.includes(value) ?? true;
  return (
    allows(when.months, day.getMonth() + 1) &&
    dayRules(when).some(({ days, weekdays }) => allows(days, day.getDate()) && allows(weekdays, day.getDay()))
  );
}

/** For each day on which the clocks jump over a scheduled time, the moment that stands in for it. */
export function standInTimes(when: CronFields, now: number): Date[] {
  const { hours = [], minutes: [minute = 0] = [] } = when;
  const today = new Date(now);
  const times: Date[] = [];
  for (let ahead = 0; ahead < DAYS_AHEAD; ahead++) {
    const at = (hour: number): Date =>
      new Date(today.getFullYear(), today.getMonth(), today.getDate() + ahead, hour, minute);
    if (at(-12).getTimezoneOffset() === at(36).getTimezoneOffset() || !fallsOn(when, at(12))) continue;
    // A time that does not exist is read as the one that the jump makes of it.
    const skipped = hours.find((hour) => at(hour).getHours() !== hour || at(hour).getMinutes() !== minute);
    if (skipped !== undefined) times.push(at(skipped));
  }
  return times;
}
