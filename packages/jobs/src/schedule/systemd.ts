import { join } from 'node:path';
import type { CronFields } from '../config/cron.js';
import { ask, markedSchedule, readIfThere } from './inspect.js';
import { standInTimes } from './skipped-times.js';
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

function commandIn(service: string): string[] {
  const words = /^ExecStart=(.*)/m.exec(service)?.[1]?.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? [];
  return words.map((word, index) => {
    const bare = word.replace(/^"|"$/g, '').replace(/\\(.)|%(%)/g, '$1$2');
    return index === 0 ? bare : bare.replaceAll('$$', '$$');
  });
}

function calendars(when: CronFields, now: number): string[] {
  const list = (values?: number[]): string => values?.map((value) => String(value).padStart(2, '0')).join(',') ?? '*';
  const regular = dayRules(when).map(({ days, weekdays }) => {
    const names = weekdays?.map((day) => WEEKDAY_NAMES[day]!.slice(0, 3)).join(',') ?? '';
    return `${names} *-${list(when.months)}-${list(days)} ${list(when.hours)}:${list(when.minutes)}:00`.trim();
  });
  // systemd passes over a time that the clocks skip, and does not count it as missed.
  const standIns = standInTimes(when, now).map((time) => {
    const date = `${time.getFullYear()}-${list([time.getMonth() + 1])}-${list([time.getDate()])}`;
    return `${date} ${list([time.getHours()])}:${list([time.getMinutes()])}:00`;
  });
  return [...regular, ...standIns];
}

function units(
  { description, when, command, environment }: ScheduledTask,
  now: number,
): Record<'service' | 'timer', string[]> {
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
      ...calendars(when, now).map((calendar) => `OnCalendar=${calendar}`),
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
  async inspect(id, where) {
    const [timer, service = ''] = ['timer', 'service'].map((type) =>
      readIfThere(join(folderOf(where), `${id}.${type}`)),
    );
    if (timer === undefined) return undefined;
    // With no session to ask, as under cron, systemctl fails and names no state.
    const { status, said } = await ask(systemctl('is-active', `${id}.timer`), where.env);
    const enabled = status === 0 || (/^(inactive|failed)$/.test(said) ? false : undefined);
    return { command: commandIn(service), schedule: markedSchedule(timer), enabled };
  },
  install: (tasks, where) => [
    ...tasks.flatMap((task) =>
      Object.entries(units(task, where.now)).map(([type, lines]): ScheduleStep => {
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
