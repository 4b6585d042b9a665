import { spawnSync } from 'node:child_process';
import { errnoOf, HoldfastError, reasonOf } from '@holdfast/system';
import { QUESTION_MILLISECONDS } from './inspect.js';
import type { InstalledTask, ScheduledTask, SystemScheduler } from './system-scheduler.js';

/** Traditional crons refuse a longer command. */
const MAX_COMMAND_BYTES = 990;

const idOf = (line: string): string => / # (holdfast-\S+)$/.exec(line)?.[1] ?? '';

function shellWord(word: string): string {
  return /^[\w/.:=@,+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function lineOf({ id, when, command, environment }: ScheduledTask): string {
  const times = [when.minutes, when.hours, when.days, when.months, when.weekdays].map(
    (values) => values?.join(',') ?? '*',
  );
  const { PATH: _, ...essential } = environment;
  for (const variables of [environment, essential]) {
    const settings = Object.entries(variables).map(([name, value]) => `${name}=${shellWord(value)}`);
    // To cron, a bare percent sign ends the command.
    const text = `${[...settings, ...command.map(shellWord)].join(' ').replaceAll('%', '\\%')} # ${id}`;
    if (Buffer.byteLength(text) <= MAX_COMMAND_BYTES) return `${times.join(' ')} ${text}`;
  }
  throw new HoldfastError(
    'config',
    'The command is too long for a crontab line.',
    'Move the configuration file to a shorter path.',
  );
}

function taskIn(line: string): InstalledTask {
  const text = Buffer.from(line, 'latin1').toString().replaceAll('\\%', '%');
  const words: string[] = text.match(/(?:'[^']*'|\\.|[^\s'\\])+/g) ?? [];
  const times = words.splice(0, words[0]?.startsWith('@') ? 1 : 5);
  const command = words
    .slice(words.findIndex((word) => !/^\w+=/.test(word)))
    .map((word) => word.replace(/'([^']*)'|\\(.)/g, '$1$2'));
  return { command, schedule: times.join(' '), enabled: true };
}

/** The user's lines, with one character for each byte so that they can be written back unchanged. */
function readCrontab(env: NodeJS.ProcessEnv): string[] {
  const { status, stdout, stderr, error } = spawnSync('crontab', ['-l'], {
    env: { ...env, LC_ALL: 'C' },
    encoding: 'latin1',
    timeout: QUESTION_MILLISECONDS,
  });
  if (status === 0) return stdout === '' ? [] : stdout.replace(/\n$/, '').split('\n');
  if (errnoOf(error) === 'ENOENT' || /no crontab for|No such file/i.test(stderr ?? '')) return [];
  // Taking any other failure for an empty crontab would wipe the real one.
  throw new HoldfastError(
    'failed',
    `Cannot read your crontab: ${error ? reasonOf(error) : stderr.trim()}`,
    'Make `crontab -l` work, then try again.',
  );
}

/** The user's crontab with some tasks' lines dropped and others added. */
export function editedCrontab(env: NodeJS.ProcessEnv, drop: string[], add: string[]): Buffer {
  const kept = readCrontab(env).filter((line) => !drop.includes(idOf(line)));
  return Buffer.concat([
    ...kept.map((line) => Buffer.from(`${line}\n`, 'latin1')),
    ...add.map((line) => Buffer.from(`${line}\n`)),
  ]);
}

export const cron: SystemScheduler = {
  note: 'cron skips a run that falls while the machine is off or asleep. `holdfast run --due` makes up for one.',
  installed: ({ env }) => readCrontab(env).map(idOf),
  async inspect(id, { env }) {
    const line = readCrontab(env).find((one) => idOf(one) === id && !/^\s*#/.test(one));
    return line === undefined ? undefined : taskIn(line);
  },
  install: (tasks) => [{ action: 'crontab', drop: tasks.map(({ id }) => id), add: tasks.map(lineOf) }],
  remove: (ids) => [{ action: 'crontab', drop: ids, add: [] }],
};
