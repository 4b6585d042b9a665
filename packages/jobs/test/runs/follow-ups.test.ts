import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runJob } from '@holdfast/jobs';
import { FakeClock, seededBytes } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { jobSandbox, webhookServer } from './job-sandbox.js';

const DAY = 86_400_000;

function spoilLargestPack(location) {
  const files = readdirSync(join(location, 'packs'), { recursive: true }).map((name) => join(location, 'packs', name));
  const [largest] = files.sort((a, b) => statSync(b).size - statSync(a).size);
  const bytes = readFileSync(largest);
  bytes[1000] ^= 1;
  writeFileSync(largest, bytes);
}

test('a check runs when it is due, and damage fails the job aloud', async () => {
  const clock = new FakeClock();
  const { url, posts } = await webhookServer();
  const { box, access, job, runs } = await jobSandbox(
    `check = { every = "7d", read_data = 100 }\nwebhook.failure = "${url}"`,
    clock,
  );
  writeFileSync(join(box.source, 'large'), seededBytes(1, 100_000));
  expect((await runJob(access, job)).result.check.ok).toBe(true);
  spoilLargestPack(box.location);
  clock.jump(6 * DAY);
  expect((await runJob(access, job)).result.check).toBeUndefined();
  clock.jump(DAY - 60_000);
  expect(await runJob(access, job)).toMatchObject({
    status: 'failed',
    error: { code: 'damaged' },
    result: { snapshot: expect.any(String) },
  });
  expect(runs({ kind: 'check' }).map((run) => run.status)).toEqual(['succeeded', 'failed']);
  expect(posts).toMatchObject([{ body: expect.stringContaining('the check after it failed') }]);
});

test("a copy uses its own password, or else the job's", async () => {
  const { box, access, job, snapshots } = await jobSandbox(
    'copy_to = { repository = "second", password_command = "echo other" }',
  );
  await runJob(access, job);
  expect(await snapshots({ location: join(box.root, 'second'), password: 'other' })).toHaveLength(1);
  const location = join(box.root, 'third');
  await runJob(access, { ...job, copyTo: { location } });
  expect(await snapshots({ location })).toHaveLength(2);
});

test('a copy that fails leaves the snapshot, and the check still runs', async () => {
  const { access, job, snapshots } = await jobSandbox('copy_to = "source"\ncheck = {}');
  const run = await runJob(access, job);
  expect(run).toMatchObject({ status: 'failed', result: { check: { ok: true } } });
  expect(run.error.message).toMatch(/^The snapshot is stored, but the copy after it failed/);
  expect(await snapshots()).toHaveLength(1);
});
