import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { installSchedules, jobStatuses, removeSchedules, SYSTEM_SCHEDULERS } from '@holdfast/jobs';
import { FakeClock, tempFolder } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { machine } from './machine.js';

const hasSystemd = spawnSync('systemd-analyze', ['--version']).status === 0;
const program = ['/bin/echo'];
const state = async (access) => (await jobStatuses(access))[0];

function file(...parts) {
  const path = join(...parts);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, 'a program', { mode: 0o755 });
  return path;
}

async function planned({ env, flags, ...options }) {
  const { access } = await machine();
  const changed = { ...access, env: { ...access.env, ...env }, flags: { passwordFile: '/p', ...flags } };
  return installSchedules(changed, { program, scheduler: 'systemd', dryRun: true, ...options });
}

test.each(SYSTEM_SCHEDULERS)(
  '%s: a job installed with --cron is overdue, and a lost program is noticed',
  async (by) => {
    const { access: base, bin } = await machine();
    writeFileSync(join(bin, 'table'), '');
    const clock = new FakeClock('2031-01-10T12:00');
    const config = { ...base.config, jobs: [{ ...base.config.jobs[0], schedule: undefined }] };
    const access = { ...base, config, clock };
    const script = file(tempFolder(), "it's 100% $é & co", 'holdfast.js');
    await installSchedules(access, { program: [process.execPath, script], scheduler: by, cron: '0 19 * * *' });
    clock.jump(8 * 3_600_000);
    expect(await state(access)).toMatchObject({
      scheduling: { state: 'active', by, cron: '0 19 * * *' },
      nextRun: new Date('2031-01-11T19:00').toISOString(),
      overdue: true,
    });
    rmSync(script);
    expect(await state(access)).toMatchObject({
      scheduling: { state: 'broken', problem: expect.stringContaining(script) },
      nextRun: null,
    });
    await removeSchedules(access, { scheduler: by });
    expect(await state(access)).toMatchObject({ scheduling: { state: 'none' }, overdue: false });
  },
);

test('a task that is switched off, commented out or cannot be asked about is not called active', async () => {
  const { access, bin, script } = await machine();
  const table = join(bin, 'table');
  await installSchedules(access, { program, scheduler: 'cron' });
  writeFileSync(table, `#${readFileSync(table)}`);
  expect((await state(access)).scheduling.state).toBe('not-installed');
  await installSchedules(access, { program, scheduler: 'systemd' });
  script('systemctl', 'echo inactive; exit 3');
  expect(await state(access)).toMatchObject({ scheduling: { state: 'broken' }, nextRun: null });
  script('systemctl', 'echo Failed to connect to bus >&2; exit 1');
  expect((await state(access)).scheduling.state).toBe('unknown');
});

test('what decides the destination is carried, and no secret is', async () => {
  const carried = {
    AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
    AWS_REGION: 'eu-west-1',
    AWS_PROFILE: 'backup',
    https_proxy: 'http://127.0.0.1:2',
    NO_PROXY: 'localhost',
  };
  const env = { ...carried, AWS_CONFIG_FILE: 'aws', AWS_ACCESS_KEY_ID: 'hunter2', AWS_SECRET_ACCESS_KEY: 'hunter2' };
  for (const scheduler of ['systemd', 'launchd', 'cron']) {
    const { steps, warnings } = await planned({ env, flags: { location: 's3://b/x' }, scheduler });
    const text = JSON.stringify(steps);
    for (const word of [...Object.entries(carried).flat(), resolve('aws')]) expect(text).toContain(word);
    expect(text).not.toContain('hunter2');
    expect(warnings).toEqual([expect.stringContaining('will not see AWS_ACCESS_KEY_ID')]);
  }
  expect(JSON.stringify(await planned({ env }))).not.toContain('AWS');
  expect((await planned({ env, flags: { location: 's3://b/x', s3: { profile: 'own' } } })).warnings).toEqual([]);

  const flags = { location: 'sftp://h/x', sshKey: 'k', sshKnownHosts: '/h', limitUpload: 2048, limitDownload: 4096 };
  const [{ content }] = (await planned({ flags, env: { HOLDFAST_SSH_CLIENT: 'builtin' } })).steps;
  expect(content).toContain(`${resolve('k')} --ssh-known-hosts /h --limit-upload 2048 --limit-download 4096 -- docs`);
  expect(content).toContain('HOLDFAST_SSH_CLIENT=builtin');
});

test.each([
  ['s3://b/x', { HTTPS_PROXY: 'http://me:hunter2@127.0.0.1:2' }, 'systemd'],
  ['rclone:r:x', { HOLDFAST_RCLONE_COMMAND: 'serve --pass hunter2' }, 'cron'],
  ['rclone:r:x', { RCLONE_CONFIG_R_PASS: 'hunter2' }, 'launchd'],
  ['s3://b/x', { AWS_REGION: 'eu-west-1' }, 'schtasks'],
  ['sftp://me:hunter2@h/x', {}, 'systemd'],
])('%s with %o is refused by %s', async (location, env, scheduler) => {
  const error = await planned({ flags: { location }, env, scheduler }).catch((thrown) => thrown);
  expect(error.message).toContain(Object.keys(env)[0] ?? 'holds a secret');
  expect(error.message + error.hint).not.toContain('hunter2');
});

test.each([
  '.nvm/versions/node/v20.11.0/bin',
  '.local/share/fnm/node-versions/v20.11.0/installation/bin',
  '.volta/tools/image/node/20.11.0/bin',
  '.asdf/installs/nodejs/20.11.0/bin',
])('a schedule outlives the removal of %s', async (folder) => {
  const { access } = await machine();
  const root = tempFolder();
  const node = file(root, folder, 'node');
  access.env.PATH = `${dirname(node)}:${access.env.PATH}`;
  const inside = await planned({ program: [node, join(node, '../../lib/holdfast.js')] });
  expect(inside.warnings).toEqual([expect.stringContaining('stops when that is removed')]);
  await installSchedules(access, { program: [node, '/bin/echo'], scheduler: 'systemd' });
  rmSync(root, { recursive: true });
  expect((await state(access)).scheduling.state).toBe('active');
});

test("Homebrew's Node is started through its lasting link", async () => {
  const root = tempFolder();
  const node = file(root, 'Cellar/node@20/20.11.0_1/bin/node');
  mkdirSync(join(root, 'opt'));
  symlinkSync(join(node, '../..'), join(root, 'opt/node@20'));
  const { steps, warnings } = await planned({ program: [node, '/bin/echo'] });
  expect([steps[0].content, warnings]).toEqual([expect.stringContaining('/opt/node@20/bin/node'), []]);
});

test.runIf(hasSystemd).each([
  ['Europe/Berlin', '30 2 * * *', '2031-03-29', ['03-29 02:30', '03-30 03:30', '03-31 02:30']],
  ['America/New_York', '30 2 * * 0', '2035-03-01', ['03-04 02:30', '03-11 03:30', '03-18 02:30']],
  ['America/New_York', '30 2 * * 1', '2035-03-01', ['03-05 02:30', '03-12 02:30', '03-19 02:30']],
  ['Australia/Lord_Howe', '15 2 * * *', '2031-10-04', ['10-04 02:15', '10-05 02:45', '10-06 02:15']],
])('systemd in %s runs "%s" once when the clocks go forward', async (zone, schedule, from, expected) => {
  vi.stubEnv('TZ', zone);
  onTestFinished(() => void vi.unstubAllEnvs());
  const access = { ...(await machine(schedule)).access, clock: new FakeClock('2031-01-01') };
  const { steps } = await installSchedules(access, { program, scheduler: 'systemd', dryRun: true });
  const calendars = steps[1].content.match(/(?<=OnCalendar=).*/g);
  const words = ['calendar', '--iterations=3', `--base-time=${from} 00:00`, ...calendars];
  const { stdout } = spawnSync('systemd-analyze', words, { encoding: 'utf8' });
  const times = stdout.match(/(?<=(?:Next elapse|Iter\S+ #\d+): \w+ )\S+ \d\d:\d\d/g).sort();
  expect(times.slice(0, 3).map((time) => time.slice(5))).toEqual(expected);
});
