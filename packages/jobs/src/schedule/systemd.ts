import { join } from 'node:path';
import type { CronFields } from '../config/cron.js';
import {
  dayRules,
  namesEndingIn,
  type ScheduledTask,
  type ScheduleStep,
  type Surroundings,
  type SystemScheduler,
  WEEKDAY_NAMES,
} from './system-scheduler.js';

const folderOf = ({ env, home }: Surroundings): string =>
  join(env.XDG_CONFIG_HOME || join(home, '.config'), 'systemd', 'user');
const systemctl = (...words: string[]): string[] => ['systemctl', '--user', ...words];

function quote(word: string): string {
  return /^[\w/.:=-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

function calendars(when: CronFields): string[] {
  const list = (values?: number[]): string => values?.map((value) => String(value).padStart(2, '0')).join(',') ?? '*';
  return dayRules(when).map(({ days, weekdays }) => {
    const names = weekdays?.map((day) => WEEKDAY_NAMES[day]!.slice(0, 3)).join(',') ?? '';
    return `${names} *-${list(when.months)}-${list(days)} ${list(when.hours)}:${list(when.minutes)}:00`.trim();
  });
}

function units({ description, when, command, environment }: ScheduledTask): Record<'service' | 'timer', string[]> {
  const head = ['[Unit]', `Description=${description.replaceAll('%', '%%')}`, ''];
  // Variables are expanded in the arguments, but not in the program's own path.
  const words = command.map((word, index) => quote(index === 0 ? word : word.replaceAll('$', '$$$$')));
  return {
    service: [
      ...head,
      '[Service]',
      'Type=oneshot',
      `ExecStart=${words.join(' ')}`,
      ...Object.entries(environment).map(([name, value]) => `Environment=${quote(`${name}=${value}`)}`),
      'SuccessExitStatus=3',
      // Otherwise a daemon that an after command starts is killed when the run ends.
      'KillMode=process',
      'Nice=10',
      'IOSchedulingClass=best-effort',
      'IOSchedulingPriority=7',
    ],
    timer: [
      ...head,
      '[Timer]',
      ...calendars(when).map((calendar) => `OnCalendar=${calendar}`),
      'Persistent=true',
      '',
      '[Install]',
      'WantedBy=timers.target',
    ],
  };
}

export const systemd: SystemScheduler = {
  note: 'User timers run while you are logged in. On a server, run `loginctl enable-linger` so that they always do.',
  installed: (where) => namesEndingIn(folderOf(where), '.timer'),
  install: (tasks, where) => [
    ...tasks.flatMap((task) =>
      Object.entries(units(task)).map(([type, lines]): ScheduleStep => {
        const path = join(folderOf(where), `${task.id}.${type}`);
        return { action: 'write', path, content: `${lines.join('\n')}\n`, encoding: 'utf8' };
      }),
    ),
    { action: 'run', command: systemctl('daemon-reload') },
    { action: 'run', command: systemctl('enable', '--now', ...tasks.map(({ id }) => `${id}.timer`)) },
  ],
  remove: (ids, where) => [
    { action: 'run', command: systemctl('disable', '--now', ...ids.map((id) => `${id}.timer`)), mayFail: true },
    ...ids
      .flatMap((id) => [`${id}.timer`, `${id}.service`])
      .map((name): ScheduleStep => ({ action: 'delete', path: join(folderOf(where), name) })),
    { action: 'run', command: systemctl('daemon-reload'), mayFail: true },
  ],
};
