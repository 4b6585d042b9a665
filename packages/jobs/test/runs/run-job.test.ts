import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runJob } from '@holdfast/jobs';
import { closedPort, FakeClock } from '@holdfast/testkit';
import { describe, expect, test } from 'vitest';
import { jobSandbox, webhookServer } from './job-sandbox.js';

/** Starts a job, and waits until its before command has printed something. */
function startUntilOutput(access, job, options) {
  return new Promise((resolve) => {
    const done = runJob(access, job, { ...options, onOutput: () => resolve({ done }) });
  });
}

describe('commands', () => {
  test('run around the backup, from the folder of the file', async () => {
    const { box, access, job } = await jobSandbox(`before = ["echo $HOLDFAST_JOB > source/dump", "test -s source/dump"]
      after = "rm source/dump; echo $HOLDFAST_STATUS $HOLDFAST_SNAPSHOT > told"`);
    const run = await runJob(access, job);
    expect(readFileSync(join(box.root, 'told'), 'utf8')).toBe(`succeeded ${run.result.snapshot}\n`);
    expect(readFileSync(join((await box.restore()).folder, 'dump'), 'utf8')).toBe('docs\n');
  });

  test('one that fails before stops the backup, and the after command still runs', async () => {
    const { box, access, job, runs } = await jobSandbox(`before = ["echo no disk >&2; exit 7 # secret", "touch second"]
      after = "echo $HOLDFAST_STATUS > told"`);
    const run = await runJob(access, job);
    expect(run).toMatchObject({
      status: 'failed',
      error: { message: 'The before command number 1 failed (status 7): no disk' },
    });
    expect(runs()).toEqual([run]);
    expect([box.location, join(box.root, 'second')].filter(existsSync)).toEqual([]);
    expect(readFileSync(join(box.root, 'told'), 'utf8')).toBe('failed\n');
  });

  test('one that fails after is a warning', async () => {
    const { access, job, snapshots } = await jobSandbox('after = "false"');
    expect(await runJob(access, job)).toMatchObject({ status: 'warnings', error: null });
    expect(await snapshots()).toHaveLength(1);
  });

  test('one that runs out of time is ended', async () => {
    const clock = new FakeClock();
    const { access, job } = await jobSandbox('before = "echo waiting; sleep 600"\ncommand_timeout = "5min"', clock);
    const { done } = await startUntilOutput(access, job);
    await clock.advance(5 * 60_000);
    expect((await done).error.message).toContain('ran out of time');
  });
});

test('a job does not overlap itself, and can be cancelled', async () => {
  const { access, job, runs } = await jobSandbox('before = "test -e once || { touch once; echo waiting; sleep 600; }"');
  const stopper = new AbortController();
  const { done } = await startUntilOutput(access, job, { signal: stopper.signal });
  await expect(runJob(access, job)).rejects.toMatchObject({ code: 'busy' });
  stopper.abort();
  await done;
  await runJob(access, job);
  expect(runs().map((run) => run.status)).toEqual(['cancelled', 'succeeded']);
});

describe('a webhook', () => {
  test('in healthchecks style hears the start, then success or failure', async () => {
    const { url, posts } = await webhookServer();
    const { box, access, job } = await jobSandbox(`webhook = "${url}/ping/key"`);
    await runJob(access, job);
    rmSync(box.source, { recursive: true });
    await runJob(access, job);
    expect(posts.map((post) => post.path)).toEqual([
      '/ping/key/start',
      '/ping/key',
      '/ping/key/start',
      '/ping/key/fail',
    ]);
    expect(posts[3].body).toMatch(/^Backup docs on .* failed: No source could be read/);
  });

  test('in ntfy style is urgent about warnings, and sends its token', async () => {
    const { url, posts } = await webhookServer();
    const { box, access, job } = await jobSandbox(
      `after = "false"\nwebhook = { failure = "${url}/topic", style = "ntfy", token_file = "token" }`,
    );
    writeFileSync(join(box.root, 'token'), 'tk_1\n');
    await runJob(access, job);
    await runJob(access, { ...job, after: [] });
    expect(posts).toMatchObject([
      { headers: { priority: 'high', authorization: 'Bearer tk_1' }, body: expect.stringContaining('warnings') },
    ]);
  });

  test('is tried again after a server error', async () => {
    const { url, posts } = await webhookServer(503);
    const { access, job, notices } = await jobSandbox(`webhook = "${url}"`);
    const { result } = await runJob(access, job);
    expect(posts).toHaveLength(2);
    expect(JSON.parse(posts[1].body)).toMatchObject({ event: 'success', job: 'docs', snapshot: result.snapshot });
    expect(notices).toEqual([]);
  });

  test('that cannot be reached fails nothing, and its address stays secret', async () => {
    const { access, job, notices, runs } = await jobSandbox(
      `webhook = "http://me:secret@127.0.0.1:${await closedPort()}/secret"`,
    );
    expect((await runJob(access, job)).status).toBe('succeeded');
    expect(notices).toEqual([expect.stringContaining('connection refused')]);
    expect(runs()[0].result.notes).toEqual([
      { path: expect.stringMatching(/repo$/), message: expect.stringContaining('same disk') },
      { path: 'docs', message: notices[0] },
    ]);
    expect(JSON.stringify(runs())).not.toContain('secret');
  });
});
