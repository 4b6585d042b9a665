import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runJob, startScheduler } from '@holdfast/jobs';
import { FakeClock } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { jobSandbox, webhookServer } from '../runs/job-sandbox.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

async function pass(clock, scheduler, minutes) {
  for (let minute = 0; minute < minutes; minute++) {
    await scheduler.idle();
    await clock.advance(MINUTE);
  }
  await scheduler.idle();
}

test('a scheduled job fires, rotates and posts to its webhook', async () => {
  const clock = new FakeClock('2031-03-01T09:01');
  const { url, posts } = await webhookServer();
  const { box, access, runs, snapshots } = await jobSandbox(
    `schedule = "*/5 * * * *"\nkeep.last = 2\nwebhook = "${url}"`,
    clock,
  );
  await using scheduler = startScheduler(access);
  await pass(clock, scheduler, 3);
  expect(runs()).toEqual([]);
  for (const round of [1, 2, 3]) {
    writeFileSync(join(box.source, `${round}.txt`), 'more');
    await pass(clock, scheduler, 5);
  }
  expect(runs().map((run) => [new Date(run.startedAt).getMinutes(), run.origin, run.status])).toEqual(
    [5, 10, 15].map((minute) => [minute, 'schedule', 'succeeded']),
  );
  const posted = posts.map((post) => JSON.parse(post.body).snapshot);
  expect(posted).toHaveLength(3);
  expect((await snapshots()).map(({ id }) => id)).toEqual(posted.slice(1));
});

test('times missed while asleep or stopped are made up with one run', async () => {
  const clock = new FakeClock('2031-03-01T09:01');
  const { access, runs } = await jobSandbox('schedule = "hourly"\nbefore = "false"', clock);
  {
    await using scheduler = startScheduler(access);
    await scheduler.idle();
    clock.jump(5 * HOUR);
    await pass(clock, scheduler, 5);
    expect(runs()).toHaveLength(1);
  }
  await clock.advance(5 * HOUR);
  expect(runs()).toHaveLength(1);
  await using restarted = startScheduler(access);
  await pass(clock, restarted, 5);
  expect(runs()).toHaveLength(2);
});

test('a run dated in the future does not hold up the schedule', async () => {
  const clock = new FakeClock('2040-01-01T00:00');
  const { access, job, runs } = await jobSandbox('schedule = "daily"\nbefore = "false"', clock);
  await runJob(access, job);
  clock.jump(-1000 * 24 * HOUR + 3 * HOUR);
  await using scheduler = startScheduler(access);
  await pass(clock, scheduler, 3);
  expect(runs()).toHaveLength(2);
});

test('a slow job is not started again, and stopping cancels it', async () => {
  const clock = new FakeClock();
  const { access } = await jobSandbox('schedule = "* * * * *"', clock);
  const signals = [];
  const run = (_, signal) =>
    new Promise((resolve) => signals.push(signal) && signal.addEventListener('abort', resolve));
  const scheduler = startScheduler(access, { run });
  await scheduler.idle();
  await clock.advance(MINUTE);
  await expect.poll(() => signals.length).toBe(1);
  await clock.advance(10 * MINUTE);
  await scheduler.stop();
  expect(signals.map((signal) => signal.aborted)).toEqual([true]);
});

test.each([
  ['America/New_York', '2031-03-09T00:00-05:00', '30 2 * * *'],
  ['America/New_York', '2031-11-02T00:00-04:00', '30 1 * * *'],
])('in %s from %s, a change of the clocks leaves one run of %s', async (zone, start, schedule) => {
  vi.stubEnv('TZ', zone);
  onTestFinished(() => vi.unstubAllEnvs());
  const clock = new FakeClock(start);
  const { access, runs } = await jobSandbox(`schedule = "${schedule}"\nbefore = "false"`, clock);
  await using scheduler = startScheduler(access);
  await pass(clock, scheduler, 4 * 60);
  expect(runs()).toHaveLength(1);
});
