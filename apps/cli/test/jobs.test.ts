import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

/** Only the file says where the repository is and what opens it. */
async function configured(jobs) {
  const box = await new WarmSandbox().init();
  Object.assign(box.env, { HOLDFAST_REPO: '', HOLDFAST_PASSWORD: '' });
  writeTree(box.source, { 'a.txt': 'one', 'b.tmp': 'two', 'c.log': 'three' });
  writeFileSync(
    join(box.root, 'holdfast.toml'),
    `repository = "repo"\npassword_command = "echo ${PASSWORD}"\nexclude = "*.tmp"\n${jobs}`,
  );
  return box;
}

test('a failing job does not stop the next, and shows in jobs and log', async () => {
  const box = await configured(`[jobs.broken]\nsources = "source"\nbefore = "echo no disk; exit 2"
    [jobs.docs]\nsources = "source"\nschedule = "daily"`);
  const run = await box.run(['run', '--json']);
  expect([run.code, run.json.error.message]).toEqual([1, expect.stringMatching(/^Job broken: .*no disk/)]);

  expect((await box.ok(['jobs', '--json'])).json).toMatchObject([
    { name: 'broken', lastRun: { status: 'failed' }, lastSuccess: null, nextRun: null },
    {
      name: 'docs',
      lastRun: { status: 'succeeded' },
      lastSuccess: expect.any(String),
      nextRun: null,
      scheduling: { state: 'not-installed' },
      overdue: false,
    },
  ]);
  expect(await box.run(['jobs', '--check'])).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/broken +failed/),
  });
  expect((await box.ok(['log'])).stdout).toMatch(/docs +backup +succeeded.*\n.*broken +backup +failed.*no disk/);
  expect((await box.ok(['log', '--status', 'failed', '--json'])).json).toHaveLength(1);
  expect((await box.ok(['run', '--due', '--json'])).json.runs).toEqual([]);
});

test('backup lays its flags over the job, and a plain backup takes only the general settings', async () => {
  const box = await configured('before = "touch ran"\nkeep.last = 1\n[jobs.docs]\nsources = "source"');
  expect((await box.ok(['backup', 'source', '--json'])).json.files.new).toBe(2);
  await box.ok(['backup', 'source']);
  await box.ok(['run', '--dry-run']);
  expect(existsSync(join(box.root, 'ran'))).toBe(false);
  expect((await box.ok(['backup', '--exclude', '*.log', '--json'])).json).toMatchObject({
    name: 'docs',
    files: { new: 1 },
  });
  expect((await box.ok(['snapshots', '--json'])).json).toHaveLength(3);
  expect((await box.ok(['log', '--json'])).json.map((run) => run.job)).toEqual(['docs', null, null]);
});

test('a mistake in any job runs none', async () => {
  const box = await configured('[jobs.a]\nsources = "source"\nbefore = "touch ran"\n[jobs.b]\nsorces = "source"');
  expect(await box.run(['run', 'a'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/holdfast.toml, line 8: "sorces".*"sources"/),
  });
  expect(existsSync(join(box.root, 'ran'))).toBe(false);
});

test('a job does not overlap itself across processes, and a killed run blocks nothing', async () => {
  const box = await configured(
    '[jobs.docs]\nsources = "source"\nbefore = "test -e pid || { echo $$ > pid; echo waiting; exec sleep 100; }"',
  );
  const first = box.start(['run', '--verbose']);
  await once(first.child.stderr, 'data');
  expect(await box.run(['run'])).toMatchObject({ code: 11, stderr: expect.stringContaining('already running') });
  first.child.kill('SIGKILL');
  process.kill(Number(readFileSync(join(box.root, 'pid'), 'utf8')));
  await first.done;
  await box.ok(['run']);
  expect((await box.ok(['log', '--json'])).json.map((run) => run.status)).toEqual(['succeeded', 'interrupted']);
});

test('the crontab line that is printed runs the job from a bare environment', async () => {
  const box = await configured('[jobs.docs]\nsources = "source"\nschedule = "15 3 * * *"');
  const [, line] = (await box.ok(['schedule', 'install', '--dry-run', '--scheduler', 'cron'])).stdout.split('\n');
  expect(line).toMatch(/^15 3 \* \* \* /);
  expect(
    execFileSync('/bin/sh', ['-c', line.slice(11)], { env: { HOME: box.env.HOME }, cwd: '/', encoding: 'utf8' }),
  ).toBe('');
  expect((await box.ok(['log', '--json'])).json).toMatchObject([
    { job: 'docs', origin: 'schedule', status: 'succeeded' },
  ]);
});

test('an alarm that a run raised under --host shows without that flag, until it is acknowledged', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.root, { 'source/dump': 'x'.repeat(2e6), 'holdfast.toml': 'jobs.j = { sources = "source" }' });
  const run = (...args) => box.run([...args, '--config', 'holdfast.toml']);
  await run('run', 'j', '--host', 'laptop');
  writeTree(box.source, { dump: 'x' });
  expect((await run('run', 'j', '--host', 'laptop')).code).toBe(3);
  expect((await run('jobs', '--check')).code).toBe(3);
  await run('acknowledge');
  expect((await run('jobs', '--check')).code).toBe(0);
});
