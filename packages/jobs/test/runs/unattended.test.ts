import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dueJobs, RunQueue, runJob, startScheduler } from '@holdfast/jobs';
import { isRunning } from '@holdfast/system';
import { closedPort, FakeClock, writeTree } from '@holdfast/testkit';
import { describe, expect, test, vi } from 'vitest';
import { salvageRecipients } from '../../src/config/salvage.js';
import { showOnDesktop } from '../../src/runs/desktop.js';
import { lockJob } from '../../src/runs/lock.js';
import { jobSandbox, webhookServer } from './job-sandbox.js';

const MINUTE = 60_000;
const scheduled = { origin: 'schedule' };
const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 });
const read = (box, name) => readFileSync(join(box.root, name), 'utf8');
const pidIn = (box, name) => eventually(() => /^\d+(?=\n)/.exec(read(box, name))[0]);

/** Stand-ins for the programs that show a notification, alone on the path. Gives what they were told. */
function fakeDesktop(box, env, programs = ['notify-send']) {
  const folder = join(box.root, 'bin');
  mkdirSync(folder);
  const script = `#!/bin/sh\nprintf '%s\\n' "$@" "$HOLDFAST_TEXT" >> '${box.root}/shown'\n`;
  for (const name of programs) writeFileSync(join(folder, name), script, { mode: 0o755 });
  Object.assign(env, { PATH: folder, HOLDFAST_NO_DESKTOP: '' });
  return () => (existsSync(join(box.root, 'shown')) ? read(box, 'shown').split('\n') : []);
}

describe('the desktop', () => {
  test.each([
    ['', 'schedule', true],
    ['', 'manual', false],
    ['desktop = false', 'schedule', false],
    ['webhook = "URL"', 'schedule', false],
    ['webhook.success = "URL"', 'schedule', true],
    ['webhook = "CLOSED"', 'schedule', true],
  ])('with %j, hears of a failed %s run: %s', async (setting, origin, hears) => {
    const { url } = await webhookServer();
    const line = setting.replace('URL', url).replace('CLOSED', `http://127.0.0.1:${await closedPort()}`);
    const { box, access, job } = await jobSandbox(`before = "exit 1"\n${line}`);
    const shown = fakeDesktop(box, access.env);
    await runJob(access, job, { origin });
    expect(shown().includes('Holdfast backup needs attention')).toBe(hears);
  });

  test('hears of an alarm, and not of a success', async () => {
    const { box, access, job } = await jobSandbox('keep.last = 2');
    const shown = fakeDesktop(box, access.env);
    writeTree(box.source, Object.fromEntries(Array.from({ length: 100 }, (_, at) => [`many/${at}`, `file ${at}`])));
    await runJob(access, job, scheduled);
    expect(shown()).toEqual([]);
    rmSync(join(box.source, 'many'), { recursive: true });
    await runJob(access, job, scheduled);
    expect(shown().join()).toContain('An alarm is open');
  });

  const text = 'Backup "a" <b> $(x) \\n';
  test.each([
    ['linux', 'notify-send', ['Backup "a" &lt;b&gt; $(x) \\\\n']],
    ['linux', 'gdbus', ['"Backup \\"a\\" &lt;b&gt; $(x) \\\\n"']],
    ['darwin', 'osascript', [text]],
    ['win32', 'powershell.exe', []],
  ])('on %s, %s gets the text as data', async (platform, program, words) => {
    const { box, access } = await jobSandbox('');
    const shown = fakeDesktop(box, access.env, [program]);
    expect(await showOnDesktop({ title: 'Title', text }, access.env, platform)).toBeUndefined();
    expect(shown().filter((word) => word.includes('$(x)'))).toEqual([...words, text]);
  });
});

test('a password command that hangs and ignores SIGTERM is killed, and the webhook told', async () => {
  const clock = new FakeClock();
  const { url, posts } = await webhookServer();
  const { box, access, job, runs } = await jobSandbox(
    `password_command = "trap '' TERM; echo $$ > pid; exec sleep 600"\nwebhook = "${url}"`,
    clock,
  );
  access.env.HOLDFAST_PASSWORD = '';
  const done = runJob(access, job, scheduled);
  const pid = await pidIn(box, 'pid');
  await clock.advance(6 * MINUTE);
  await done;
  expect(runs()).toMatchObject([{ status: 'failed', error: { message: 'The password command ran out of time.' } }]);
  expect(posts).toMatchObject([{ body: expect.stringContaining('ran out of time') }]);
  await eventually(() => expect(isRunning(`${pid}-0`)).toBe(false));
});

test('when the process doing a queued job is killed, the after commands run and the webhook is told', async () => {
  const { url, posts } = await webhookServer();
  const { box, access, job, runs } = await jobSandbox(
    `before = "kill -9 $PPID"\nafter = "echo $HOLDFAST_STATUS > told"\nwebhook = "${url}"`,
  );
  await using queue = new RunQueue(access);
  await queue.ended(queue.submit('job', {}, { job, ...scheduled }).id);
  expect(runs()).toMatchObject([{ status: 'failed' }]);
  expect(posts).toMatchObject([{ body: expect.stringContaining('ended unexpectedly (SIGKILL)') }]);
  expect(read(box, 'told')).toBe('failed\n');
});

test.each([
  ['a misspelt key', '[jobs.b]\nsorces = "x"'],
  ['an open quote', '[jobs.b]\nsources = "x\nthreads = 1'],
  ['an open list', '[jobs.b]\nsources = ["x",\n"y"'],
  ['a broken heading', '[jobs.b\nwebhook = "http://127.0.0.1/b"'],
])('a webhook is made out in spite of %s', async (_, mistake) => {
  const { access } = await jobSandbox('');
  const own = '[jobs.a]\nwebhook = "http://127.0.0.1/a"';
  for (const file of [`${own}\n${mistake}\n`, `${mistake}\n${own}\n`]) {
    writeFileSync(access.config.path, file);
    expect(salvageRecipients(access.config.path, ['a'])[0].webhook?.failure).toBe('http://127.0.0.1/a');
  }
});

describe('a destination that is away', () => {
  async function unplugged(settings = '') {
    const clock = new FakeClock('2031-03-01T09:01');
    const { url, posts } = await webhookServer();
    const sandbox = await jobSandbox(`schedule = "daily"\nwebhook = "${url}"\n${settings}`, clock);
    const { box, access, job } = sandbox;
    await runJob(access, job);
    posts.length = 0;
    renameSync(box.location, `${box.location}.away`);
    clock.jump(24 * 60 * MINUTE);
    /** Runs the job, and passes the time of each pause, but no more. */
    const run = (onPause = () => {}, options = {}) => {
      const timed = (milliseconds, callback) => {
        const timer = setImmediate(() => {
          clock.jump(milliseconds);
          onPause();
          callback();
        });
        return () => clearImmediate(timer);
      };
      const after = (delay, callback) => (isPausing() ? timed(delay, callback) : clock.after(delay, callback));
      const isPausing = () => !existsSync(box.location);
      return runJob({ ...access, clock: { now: () => clock.now(), after } }, job, { ...scheduled, ...options });
    };
    return { ...sandbox, clock, posts, run, plugIn: () => renameSync(`${box.location}.away`, box.location) };
  }

  test('is waited for, with the service running meanwhile', async () => {
    const { box, run, plugIn, posts } = await unplugged('before = "touch stopped"\nafter = "rm stopped"');
    const stopped = [];
    const { status } = await run(() => stopped.push(existsSync(join(box.root, 'stopped'))) === 2 && plugIn());
    expect([status, stopped]).toEqual(['succeeded', [false, false]]);
    expect(posts.map(({ body }) => JSON.parse(body).event)).toEqual(['success']);
  });

  test('fails the run after ten minutes, and leaves the job due', async () => {
    const { access, job, run, posts, plugIn } = await unplugged();
    const { status, startedAt, finishedAt } = await run();
    expect([status, Date.parse(finishedAt) - Date.parse(startedAt), posts.length]).toEqual(['failed', 10 * MINUTE, 1]);
    expect(await dueJobs(access)).toEqual([job]);
    plugIn();
    await runJob(access, job);
    expect(await dueJobs(access)).toEqual([]);
  });

  test('is tried hourly by the scheduler', async () => {
    const { access, clock, runs, plugIn } = await unplugged();
    await using scheduler = startScheduler(access, { run: (job) => runJob(access, job, { ...scheduled, wait: 0 }) });
    await scheduler.idle();
    plugIn();
    for (const expected of [['failed'], ['failed', 'succeeded'], ['failed', 'succeeded'], ['failed', 'succeeded']]) {
      clock.jump(40 * MINUTE);
      await clock.advance(MINUTE);
      await scheduler.idle();
      expect(
        runs()
          .slice(1)
          .map(({ status }) => status),
      ).toEqual(expected);
    }
  });

  test('includes a server that cannot be reached, and the wait can be cancelled', async () => {
    const { access, job } = await jobSandbox('');
    const location = `sftp://me@127.0.0.1:${await closedPort()}/backups`;
    const stopper = new AbortController();
    const onProgress = ({ phase }) => phase === 'waiting for the destination' && stopper.abort();
    const run = await runJob({ ...access, flags: { location } }, job, {
      ...scheduled,
      onProgress,
      signal: stopper.signal,
    });
    expect(run.status).toBe('cancelled');
  });
});

test('a schedule that fires during a manual run is no failure', async () => {
  const clock = new FakeClock('2031-03-01T09:59');
  const { access, job, runs } = await jobSandbox('schedule = "hourly"', clock);
  using _manual = lockJob(access, job);
  const errors = [];
  await using scheduler = startScheduler(access, { onError: (error) => errors.push(error) });
  await scheduler.idle();
  await clock.advance(2 * MINUTE);
  await scheduler.idle();
  expect([runs(), errors]).toEqual([[], []]);

  // The manual run may also begin just after the scheduler has looked.
  await using queue = new RunQueue(access);
  await queue.ended(queue.submit('job', {}, { job, ...scheduled }).id);
  expect(runs()).toMatchObject([{ status: 'cancelled', error: { message: 'The job docs is already running.' } }]);
});

describe('after commands', () => {
  test('all run, though one fails', async () => {
    const { box, access, job } = await jobSandbox('after = ["exit 4", "echo yes > second", "exit 5"]');
    const { result } = await runJob(access, job);
    expect(result.warnings.map(({ message }) => /status \d/.exec(message)[0])).toEqual(['status 4', 'status 5']);
    expect(read(box, 'second')).toBe('yes\n');
  });

  test('after_snapshot runs once, before rotation, and also when there is no snapshot', async () => {
    const note = (word) => `"echo ${word} $HOLDFAST_STATUS $(find repo/snapshots -type f | wc -l) >> order"`;
    const { box, access, job } = await jobSandbox(
      `keep.last = 1\nafter_snapshot = ${note('early')}\nafter = ${note('late')}`,
    );
    await runJob(access, job);
    rmSync(join(box.root, 'order'));
    await runJob(access, job);
    await runJob(access, { ...job, before: ['false'] });
    expect(read(box, 'order')).toBe('early succeeded 2\nlate succeeded 1\nearly failed 1\nlate failed 1\n');
  });
});
