import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openSqlite } from '@holdfast/catalog';
import { CliSandbox, PROGRAM, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { webhookServer } from '../../../packages/jobs/test/runs/job-sandbox.js';

const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 });

async function withJob(settings, Box = WarmSandbox) {
  const box = await new Box().init();
  const { url, posts } = await webhookServer();
  writeTree(box.source, { 'a.txt': 'one' });
  const path = (name) => join(box.root, name);
  const text = `[jobs.docs]\nsources = "source"\nthreads = 1\nwebhook = "${url}"\n${settings}\n`;
  writeFileSync(path('holdfast.toml'), text);
  return {
    ...{ box, path, text },
    told: () => posts.map(({ body }) => JSON.parse(body)),
    appears: (name) => eventually(() => expect(existsSync(path(name))).toBe(true)),
    log: async () => (await box.ok(['log', '--json'])).json,
  };
}

/** Says that it has begun, and waits for the word. It also ends when the sandbox is removed. */
const WAIT = 'touch waiting; while test -e waiting; do sleep 0.05; done';

test('a scheduled run that its file stops reaches the log and the webhook', async () => {
  const { box, path, text, told, log } = await withJob('before = "false"');
  const run = () => box.run(['run', '--scheduled', '--config', path('holdfast.toml'), '--', 'docs']);
  writeFileSync(path('holdfast.toml'), `${text}[jobs.other]\nsorces = "x"\n`);
  expect((await run()).code).toBe(2);
  writeFileSync(path('holdfast.toml'), text);
  await run();
  rmSync(path('holdfast.toml'));
  expect((await run()).code).toBe(2);

  const failures = [/sorces/, /before command/, /holdfast.toml/].map((cause) => ({
    job: 'docs',
    status: 'failed',
    error: { message: expect.stringMatching(cause) },
  }));
  expect(told()).toMatchObject(failures);
  expect((await log()).reverse()).toMatchObject(failures);
});

test('a run that was killed outright is told of once, at the next chance', async () => {
  const { box, told } = await withJob('before = "kill -9 $PPID"');
  expect((await box.run(['run', '--scheduled'])).signal).toBe('SIGKILL');
  await box.ok(['run', '--due']);
  await box.ok(['run', '--due']);
  expect(told()).toMatchObject([{ event: 'failure', status: 'interrupted', text: expect.stringContaining('killed') }]);
});

test('notify-test sends a failure, or a success, and fails when that goes nowhere', async () => {
  const { box, told, log } = await withJob('[jobs.quiet]\nsources = "source"');
  await box.ok(['notify-test', 'docs', '--success']);
  const { code, json } = await box.run(['notify-test', '--json']);
  expect([code, json]).toMatchObject([1, [{ problem: null }, { via: 'desktop', problem: expect.any(String) }]]);
  expect(told()).toMatchObject(['success', 'failure'].map((event) => ({ event, test: true })));
  expect(await log()).toEqual([]);
});

test.each(['SIGHUP', 'SIGTERM'])('%s cancels a job, and every after command runs', async (signal) => {
  const { box, path, appears, told } = await withJob(`before = "${WAIT}"\nafter = ["false", "touch tidied"]`);
  const { child, done } = box.start(['run'], { prefix: ['setsid'] });
  await appears('waiting');
  child.kill(signal);
  expect([(await done).code, existsSync(path('tidied'))]).toEqual([130, true]);
  expect(told()).toMatchObject([{ status: 'cancelled' }]);
});

test.each([
  ['a backup', '', ['setsid', 'nohup']],
  ['a job with after commands', 'after = "true"', ['setsid', 'bash', '-c', 'nohup "$@"', '-']],
])('under nohup, %s outlives SIGHUP', async (_, settings, prefix) => {
  const { box, path, appears } = await withJob(`before = "echo $PPID > pid; ${WAIT}"\n${settings}`);
  const { done } = box.start(['backup'], { prefix });
  await appears('waiting');
  process.kill(Number(readFileSync(path('pid'), 'utf8')), 'SIGHUP');
  rmSync(path('waiting'));
  expect(await done).toMatchObject({ code: 0 });
});

test('a terminal that closes cancels a job cleanly', async () => {
  const { box, path, appears } = await withJob(`before = "${WAIT}"\nafter = "touch tidied"`);
  // The outer shell leads the terminal's session, and the inner one stays to note the exit code.
  const line = `sh -c 'trap : HUP; "$NODE" "$PROGRAM" run; echo $? > part; mv part code'; true`;
  const env = { SHELL: '/bin/sh', NODE: process.execPath, PROGRAM };
  const terminal = spawn('script', ['-qc', line, '/dev/null'], { cwd: box.root, env: { ...box.env, ...env } });
  onTestFinished(() => void terminal.kill('SIGKILL'));
  await appears('waiting');
  terminal.kill('SIGKILL');
  await appears('code');
  expect([readFileSync(path('code'), 'utf8'), existsSync(path('tidied'))]).toEqual(['130\n', true]);
});

test('a daemon that an after command starts can still print once the run has ended', async () => {
  const { box, path, appears } = await withJob(
    `schedule = "daily"\nafter = "(${WAIT}; echo out && echo error >&2 && touch alive) &"`,
    CliSandbox,
  );
  await box.ok(['run']);
  await appears('waiting');
  rmSync(path('waiting'));
  await appears('alive');
  expect((await box.ok(['schedule', 'install', '--dry-run', '--scheduler', 'systemd'])).stdout).toContain(
    'KillMode=process',
  );
});

test.each([[['run']], [['serve', '--listen', '127.0.0.1:0']]])(
  'SIGTERM ends %j while the catalog is busy',
  async (words) => {
    const { box, path, appears, log } = await withJob(
      'schedule = "* * * * *"\nbefore = "touch begun"\nafter = "touch tidied"',
    );
    // The schedule has been known since long ago, so the server begins at once.
    await box.ok(['jobs']);
    const open = (name) => {
      const file = readdirSync(box.home, { recursive: true }).find((file) => file.endsWith(name));
      const database = openSqlite(join(box.home, file));
      onTestFinished(() => void database.close());
      return database;
    };
    open('state.db').exec('UPDATE schedules SET since = 0');
    open('catalog.db').exec('BEGIN IMMEDIATE');
    const { child, done } = box.start(words);
    await appears('begun');
    // Nothing shows that it has reached the catalog. A signal that comes sooner must end it just the same.
    await new Promise((resolve) => setTimeout(resolve, 3000));
    child.kill('SIGTERM');
    await done;
    expect(existsSync(path('tidied'))).toBe(true);
    expect(await log()).toMatchObject([{ status: 'cancelled' }]);
  },
);
