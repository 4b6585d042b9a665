import { join } from 'node:path';
import { HoldfastError } from '@holdfast/system';
import type { CronFields } from '../config/cron.js';
import { ask, markedSchedule, readIfThere, unescapeXml } from './inspect.js';
import {
  dayRules,
  escapeXml,
  namesEndingIn,
  type ScheduledTask,
  type ScheduleStep,
  type Surroundings,
  type SystemScheduler,
  WEEKDAY_NAMES,
} from './system-scheduler.js';

/** Task Scheduler's own limit. */
const MAX_TRIGGERS = 48;
const MONTH_NAMES = 'January February March April May June July August September October November December'.split(' ');

const folderOf = ({ folders }: Surroundings): string => join(folders.state, 'tasks');
const fileOf = (id: string, where: Surroundings): string => join(folderOf(where), `${id}.xml`);
const tag = (name: string, ...content: (string | number)[]): string => `<${name}>${content.join('')}</${name}>`;
const upTo = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** Evenly spaced minutes of the day, which one repeating trigger covers. */
interface Series {
  first: number;
  last: number;
  step?: number;
}

function seriesOf(times: number[]): Series[] {
  const all: Series[] = [];
  for (const time of times) {
    const open = all.at(-1);
    if (open && time - open.last === (open.step ?? time - open.last))
      Object.assign(open, { step: time - open.last, last: time });
    else all.push({ first: time, last: time });
  }
  return all;
}

function timesOfDay({ hours = upTo(24), minutes = upTo(60) }: CronFields): Series[] {
  const inOrder = seriesOf(hours.flatMap((hour) => minutes.map((minute) => hour * 60 + minute)));
  const byMinute = minutes.flatMap((minute) => seriesOf(hours.map((hour) => hour * 60 + minute)));
  return inOrder.length <= byMinute.length ? inOrder : byMinute;
}

function calendar({ days, weekdays, months }: CronFields): string {
  const inMonths = tag(
    'Months',
    ...(months?.map((month) => MONTH_NAMES[month - 1]) ?? MONTH_NAMES).map((name) => `<${name}/>`),
  );
  if (weekdays) {
    const onDays = tag('DaysOfWeek', ...weekdays.map((day) => `<${WEEKDAY_NAMES[day]}/>`));
    const weeks = tag('Weeks', ...[1, 2, 3, 4, 'Last'].map((week) => tag('Week', week)));
    return months
      ? tag('ScheduleByMonthDayOfWeek', weeks, onDays, inMonths)
      : tag('ScheduleByWeek', onDays, tag('WeeksInterval', 1));
  }
  if (!days && !months) return tag('ScheduleByDay', tag('DaysInterval', 1));
  const dates = days ?? upTo(31).map((day) => day + 1);
  return tag('ScheduleByMonth', tag('DaysOfMonth', ...dates.map((day) => tag('Day', day))), inMonths);
}

function triggers(when: CronFields, now: number): string[] {
  const today = new Date(now);
  const all = dayRules(when).flatMap((rule) =>
    timesOfDay(when).map(({ first, last, step }) => {
      // With no zone written, the time is local and follows daylight saving.
      const start = new Date(Date.UTC(today.getFullYear(), today.getMonth(), today.getDate(), 0, first))
        .toISOString()
        .slice(0, 19);
      // The extra half minute takes in the last repeat, whether or not the end of the span counts.
      const repeat = step
        ? tag('Repetition', tag('Interval', `PT${step}M`), tag('Duration', `PT${last - first}M30S`))
        : '';
      return tag('CalendarTrigger', tag('StartBoundary', start), repeat, calendar({ ...rule, months: when.months }));
    }),
  );
  if (all.length <= MAX_TRIGGERS) return all;
  throw new HoldfastError(
    'config',
    `This schedule needs over ${MAX_TRIGGERS} Task Scheduler triggers.`,
    'Space its times evenly.',
  );
}

/** Quotes an argument so that a Windows program splits its command line back into the same words. */
function quote(word: string): string {
  return /^[^\s"]+$/.test(word) ? word : `"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, '$&$&')}"`;
}

function definition({ description, when, command: [program, ...words] }: ScheduledTask, now: number): string {
  return `<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>${tag('Description', escapeXml(description))}</RegistrationInfo>
  <Triggers>
    ${triggers(when, now).join('\n    ')}
  </Triggers>
  <Principals><Principal id="Author"><LogonType>InteractiveToken</LogonType></Principal></Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
  </Settings>
  <Actions Context="Author">
    <Exec>
      ${tag('Command', escapeXml(quote(program!)))}
      ${tag('Arguments', escapeXml(words.map(quote).join(' ')))}
    </Exec>
  </Actions>
</Task>
`;
}

export const schtasks: SystemScheduler = {
  note: 'The task runs while you are logged on, with the variables of your account. Task Scheduler can change that.',
  installed: (where) => namesEndingIn(folderOf(where), '.xml'),
  async inspect(id, where) {
    const text = readIfThere(fileOf(id, where), 'utf16le');
    if (text === undefined) return undefined;
    const line = unescapeXml(text.match(/(?<=<(?:Command|Arguments)>)[^<]*/g)?.join(' ') ?? '');
    // No path on Windows holds a quotation mark.
    const command = (line.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replaceAll('"', ''));
    const { status, said } = await ask(['schtasks', '/query', '/tn', id, '/xml'], where.env);
    const enabled = status === undefined ? undefined : status === 0 && !said.includes('<Enabled>false<');
    return { command, schedule: markedSchedule(text), enabled };
  },
  install: (tasks, where) =>
    tasks.flatMap((task): ScheduleStep[] => [
      { action: 'write', path: fileOf(task.id, where), content: definition(task, where.now), encoding: 'utf16le' },
      { action: 'run', command: ['schtasks', '/create', '/tn', task.id, '/xml', fileOf(task.id, where), '/f'] },
    ]),
  remove: (ids, where) =>
    ids.flatMap((id): ScheduleStep[] => [
      { action: 'run', command: ['schtasks', '/delete', '/tn', id, '/f'], mayFail: true },
      { action: 'delete', path: fileOf(id, where) },
    ]),
};
