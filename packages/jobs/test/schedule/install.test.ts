import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installSchedules, removeSchedules, withHost } from '@holdfast/jobs';
import { tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { nextOccurrence } from '../../src/config/cron.js';
import { machine } from './machine.js';

const hasSystemd = spawnSync('systemd-analyze', ['--version']).status === 0;
const program = ['/bin/echo'];

async function written(scheduler, schedule) {
  const { steps } = await installSchedules((await machine(schedule)).access, { program, scheduler, dryRun: true });
  return steps.map((step) => step.content ?? '').join('');
}

test('a dry run changes nothing, holds no secret, and warns of a job with no password', async () => {
  const { access, home, bin } = await machine();
  for (const scheduler of ['systemd', 'launchd', 'schtasks', 'cron']) {
    const plan = await installSchedules(access, { program, scheduler, dryRun: true });
    expect(JSON.stringify(plan)).not.toContain('hunter2');
    expect(plan.warnings).toEqual([expect.stringContaining('will have no password')]);
  }
  expect(readdirSync(home)).toEqual(['holdfast.toml']);
  expect(existsSync(join(bin, 'calls'))).toBe(false);
});

test('a task is given --host only if the install was', async () => {
  const { access } = await machine();
  const service = async (config) =>
    (await installSchedules({ ...access, config }, { program, scheduler: 'systemd', dryRun: true })).steps[0].content;
  expect(await service(withHost(access.config, 'laptop'))).toContain(' --host laptop -- docs');
  expect(await service(access.config)).not.toContain('--host');
});

test('systemd units are enabled, follow the file, and are removed', async () => {
  const { withJobs, home, bin } = await machine();
  const units = () => readdirSync(join(home, '.config/systemd/user'));
  await installSchedules(await withJobs('docs', 'old'), { program, scheduler: 'systemd' });
  expect(units()).toHaveLength(4);
  const access = await withJobs('docs');
  const { tasks } = await installSchedules(access, { program, scheduler: 'systemd' });
  expect(units()).toEqual([`${tasks[0]}.service`, `${tasks[0]}.timer`]);
  expect(readFileSync(join(bin, 'calls'), 'utf8')).toContain(`--user enable --now ${tasks[0]}.timer\n`);
  await removeSchedules(access, { scheduler: 'systemd' });
  expect(units()).toEqual([]);
});

test.runIf(hasSystemd)('systemd-analyze accepts the units', async () => {
  const { steps } = await installSchedules((await machine()).access, { program, scheduler: 'systemd', dryRun: true });
  const folder = tempFolder();
  const files = steps.slice(0, 2).map(({ path, content }) => {
    const copy = join(folder, path.split('/').at(-1));
    writeFileSync(copy, content);
    return copy;
  });
  expect(steps[1].content).toContain('Persistent=true');
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', '--man=no', ...files], { encoding: 'utf8' });
  expect({ status, complaints: stderr.split('\n').filter((line) => line.includes('holdfast')) }).toEqual({
    status: 0,
    complaints: [],
  });
});

test.runIf(hasSystemd).each(['daily', '*/20 9-17 * * mon-fri', '5 4 1,15 * 7', '0 12 */10 feb,aug *', '0 6 1-31 * 1'])(
  'a systemd timer fires when the built-in scheduler does for %s',
  async (schedule) => {
    const start = Date.parse('2031-01-28T12:00:00Z');
    const expected = [start];
    while (expected.length <= 12) expected.push(nextOccurrence(schedule, expected.at(-1)));
    const calendars = (await written('systemd', schedule)).match(/(?<=OnCalendar=).*/g);
    const { stdout } = spawnSync(
      'systemd-analyze',
      ['calendar', '--iterations=12', `--base-time=@${start / 1000}`, ...calendars],
      { encoding: 'utf8' },
    );
    const times = [...stdout.matchAll(/(?:Next elapse|Iter\S+ #\d+): \w+ (\S+) (\S+)/g)].map(([, day, time]) =>
      Date.parse(`${day}T${time}`),
    );
    expect([...new Set(times)].sort().slice(0, 12)).toEqual(expected.slice(1));
  },
);

test('a crontab keeps its other lines byte for byte, and its command survives the shell', async () => {
  const { access, bin, path } = await machine();
  const table = join(bin, 'table');
  const theirs = Buffer.from('# caf\xe9\n0 0 * * * true\n', 'latin1');
  writeFileSync(table, theirs);
  await installSchedules(access, { program, scheduler: 'cron' });
  await installSchedules(access, { program, scheduler: 'cron' });
  const added = readFileSync(table).subarray(theirs.length).toString();
  expect(added).toMatch(/^30 2 \* \* \* [^\n]+\n$/);
  const { stdout } = spawnSync('sh', ['-c', added.slice(11).replaceAll('\\%', '%')], { encoding: 'utf8' });
  expect(stdout).toBe(`run --scheduled --quiet --config ${path} -- docs\n`);
  await removeSchedules(access, { scheduler: 'cron' });
  expect(readFileSync(table)).toEqual(theirs);
});

test('a crontab that cannot be read is not replaced', async () => {
  const { access, bin, script } = await machine();
  script('crontab', `[ "$1" = -l ] || touch ${bin}/replaced; echo busy >&2; exit 1`);
  await expect(installSchedules(access, { program, scheduler: 'cron' })).rejects.toThrow(
    'Cannot read your crontab: busy',
  );
  expect(existsSync(join(bin, 'replaced'))).toBe(false);
});

test('a scheduler that refuses is an error', async () => {
  const { access, script } = await machine();
  script('systemctl', 'echo Failed to connect to bus >&2; exit 1');
  await expect(installSchedules(access, { program, scheduler: 'systemd' })).rejects.toThrow(/Failed to connect to bus/);
});

test('a launchd agent has one entry for each time', async () => {
  const agent = await written('launchd', '0,30 3 1 * 6');
  const entries = agent.match(/<dict><key>.*<\/dict>/g).map((entry) => entry.replace(/<[^>]+>/g, ''));
  expect(entries).toEqual(['Day1Hour3Minute0', 'Day1Hour3Minute30', 'Weekday6Hour3Minute0', 'Weekday6Hour3Minute30']);
  expect(agent).toContain('$HOME &amp; "co"/holdfast.toml</string>');
});

test('a Windows task repeats within its trigger, catches up, and is saved as UTF-16', async () => {
  const { access } = await machine('*/15 9-17 * * 1');
  const { steps } = await installSchedules(access, { program, scheduler: 'schtasks' });
  const task = readFileSync(steps[0].path, 'utf16le');
  expect(task).toMatch(/^\uFEFF<\?xml/);
  expect(task.match(/<CalendarTrigger>/g)).toHaveLength(1);
  expect(task).toMatch(/T09:00:00<.*<Interval>PT15M<.*<Duration>PT525M30S<.*<DaysOfWeek><Monday\/><\/DaysOfWeek>/);
  expect(task).toContain('<StartWhenAvailable>true');
  expect(task).toContain('&amp; \\"co\\"/holdfast.toml" -- docs</Arguments>');
});
