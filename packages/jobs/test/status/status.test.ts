import { execFileSync } from 'node:child_process';
import { renameSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { backupStatus, jobStatuses, RunHistory, runJob, startScheduler } from '@holdfast/jobs';
import { FakeClock, PASSWORD, serveOnLoopback } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { jobSandbox } from '../runs/job-sandbox.js';

const DAY = 86_400_000;
const patient = { timeoutMilliseconds: 300_000 };
const first = async (access, options = patient) => (await backupStatus(access, options)).backups[0];
const kinds = ({ concerns }) => concerns.map(({ kind }) => kind);

test('a job is not safe before its first backup, nor when its repository has been replaced by an empty one', async () => {
  const { box, access, job } = await jobSandbox('');
  expect(kinds(await first(access))).toEqual(['no-backup', 'destination']);
  const { result } = await runJob(access, job);
  expect(await first(access)).toMatchObject({ verdict: 'ok', lastGood: { id: result.snapshot }, lastCheck: null });
  rmSync(box.location, { recursive: true });
  await box.open(() => {}, { create: 'always' });
  expect(await first(access)).toMatchObject({ lastGood: null, concerns: [{ kind: 'no-backup' }] });
});

test('without the password it says what it could not confirm, and asks only where it can', async () => {
  const { access, job } = await jobSandbox('');
  const { result } = await runJob(access, job);
  for (const env of [{}, { HOLDFAST_PASSWORD: 'wrong' }]) {
    expect(await first({ ...access, env })).toMatchObject({
      verdict: 'unknown',
      destination: { state: 'locked' },
      lastGood: { id: result.snapshot },
      concerns: [{ message: expect.stringContaining('could not be confirmed') }],
    });
  }
  expect((await first({ ...access, env: {}, prompt: async () => PASSWORD })).verdict).toBe('ok');
});

test('a silent server, a blocked disk and a hung password command each end in "unknown"', async () => {
  const { box, access, job } = await jobSandbox('');
  await runJob(access, job);
  const port = await serveOnLoopback(createServer(() => {}));
  const s3 = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ACCESS_KEY_ID: 'a',
    AWS_SECRET_ACCESS_KEY: 'b',
  };
  const blocked = join(box.root, 'blocked');
  await box.open(() => {}, { location: blocked });
  rmSync(join(blocked, 'holdfast.json'));
  execFileSync('mkfifo', [join(blocked, 'holdfast.json')]);
  const results = await Promise.all(
    [
      { env: { ...access.env, ...s3 }, flags: { location: 's3://bucket/x' } },
      { flags: { location: blocked } },
      { flags: { passwordCommand: 'sleep 30' } },
    ].map((change) => first({ ...access, ...change }, { timeoutMilliseconds: 2000 })),
  );
  for (const result of results) expect(result).toMatchObject({ verdict: 'unknown', destination: { state: 'unknown' } });
});

test('the second copy and the check are shown, and missed when they fall behind', async () => {
  const clock = new FakeClock();
  const { box, access, job } = await jobSandbox('copy_to = "second"\ncheck = { every = "7d" }', clock);
  const second = join(box.root, 'second');
  await runJob(access, job);
  expect(await first(access)).toMatchObject({
    verdict: 'ok',
    lastCheck: { ok: true },
    copies: [{ repository: second, current: true, error: null }],
  });
  clock.jump(8 * DAY);
  await runJob(access, { ...job, copyTo: undefined, check: undefined });
  expect(kinds(await first(access))).toEqual(['check', 'copy']);
  renameSync(second, `${second}.away`);
  await runJob(access, job);
  expect(await first(access)).toMatchObject({
    concerns: [{ kind: 'failed' }, { kind: 'copy', message: expect.stringContaining('no repository') }],
    copies: [{ current: false, lastSuccess: expect.any(String) }],
  });
  renameSync(`${second}.away`, second);
  await runJob(access, job);
  using history = new RunHistory(access);
  await history.record({ kind: 'check', repository: box.location }, async () => ({ ok: false }));
  expect(await first(access)).toMatchObject({ lastCheck: { ok: false }, concerns: [{ kind: 'check' }] });
});

test("another host's snapshots do not vouch for this one's job", async () => {
  const { access, job } = await jobSandbox('');
  await runJob(access, { ...job, backup: { ...job.backup, host: 'desktop' } });
  expect((await backupStatus(access, patient)).backups).toMatchObject([
    { job: { name: 'docs' }, lastGood: null, verdict: 'attention' },
    { job: null, host: 'desktop', verdict: 'ok' },
  ]);
});

test('a schedule has a next run only while something runs it, and an alarm outlives the cache', async () => {
  const { box, access, job } = await jobSandbox('schedule = "daily"', new FakeClock());
  const state = async () => (await jobStatuses(access))[0];
  expect(await state()).toMatchObject({ nextRun: null, scheduling: { state: 'not-installed' } });
  const scheduler = startScheduler(access);
  expect(await state()).toMatchObject({ nextRun: expect.any(String), scheduling: { by: 'serve' } });
  await scheduler.stop();
  expect((await state()).nextRun).toBeNull();

  await runJob(access, job);
  rmSync(join(box.source, 'a.txt'));
  await runJob(access, job);
  rmSync(access.folders.cache, { recursive: true });
  expect((await state()).alarms).toHaveLength(1);
});
