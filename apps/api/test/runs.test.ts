import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@holdfast/jobs';
import { foldersUnder } from '@holdfast/system';
import { FakeClock } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { serve } from '../src/index.js';
import { parseEvents, prepare, startServer } from './served.js';

/** `slow` waits in its before command for as long as the file `hold` is there. */
const JOBS = `threads = 1
[jobs.slow]
sources = ["source"]
before = "touch begun; while [ -e hold ]; do sleep 0.05; done"
after = "touch tidied"
[jobs.broken]
sources = ["absent"]
`;

async function holding() {
  const box = await prepare(JOBS).init();
  writeFileSync(join(box.root, 'hold'), '');
  const server = await startServer(box);
  const slow = await server.json('POST', '/v1/jobs/slow/run');
  await expect.poll(() => existsSync(join(box.root, 'begun')), { timeout: 60_000 }).toBe(true);
  return { box, server, slow };
}

test('runs queue where they must, and can be cancelled waiting or running', async () => {
  const { server, slow } = await holding();
  expect(await server.run('/v1/jobs/broken/run')).toMatchObject({ status: 'failed', error: { code: 'failed' } });
  const prune = await server.json('POST', '/v1/prune');
  const again = await server.json('POST', '/v1/jobs/slow/run');
  expect([slow.status, prune.status, again.status]).toEqual(['running', 'queued', 'queued']);
  expect((await server.json('POST', '/v1/jobs/slow/run')).id).toBe(again.id);

  expect(await server.json('POST', `/v1/runs/${again.id}/cancel`)).toMatchObject({ status: 'cancelled' });
  await server.json('POST', `/v1/runs/${slow.id}/cancel`);
  expect((await server.follow(prune.id)).at(-1)!.data.status).toBe('succeeded');
  expect(await server.get(`/v1/runs/${slow.id}`)).toMatchObject({
    status: 'cancelled',
    error: { code: 'interrupted' },
  });
  expect((await server.send('POST', `/v1/runs/${slow.id}/cancel`)).status).toBe(409);

  const page = await server.get('/v1/runs?limit=3');
  expect(page.items.map(({ id }) => id)).toEqual([4, 3, 2]);
  expect(await server.get(`/v1/runs?limit=3&cursor=${page.next}`)).toMatchObject({ items: [{ id: 1 }], next: null });
  expect(await (await server.send('GET', '/metrics')).text()).toContain('holdfast_job_failures{name="broken"} 1\n');
});

test('SIGTERM cancels runs, lets their after commands run, and tells whoever follows them', async () => {
  const { box, server, slow } = await holding();
  const following = await server.send('GET', `/v1/runs/${slow.id}/events`);
  expect((await server.stop()).code).toBe(0);
  expect(parseEvents(await following.text()).at(-1)).toMatchObject({ event: 'end', data: { status: 'cancelled' } });
  expect(existsSync(join(box.root, 'tidied'))).toBe(true);
});

test('after a kill, the history is there and the runs that were cut off show as interrupted', async () => {
  const { box, server } = await holding();
  await server.json('POST', '/v1/prune');
  server.child.kill('SIGKILL');
  await server.done;
  const { items } = await (await startServer(box)).get('/v1/runs');
  expect(items).toMatchObject([
    { kind: 'prune', status: 'interrupted' },
    { job: 'slow', status: 'interrupted' },
  ]);
});

test('the scheduler runs a job through the queue when its time comes', async () => {
  const box = await prepare('[jobs.docs]\nsources = ["source"]\nthreads = 1\nschedule = "0 * * * *"\n').init();
  const clock = new FakeClock('2026-01-01T00:01:00Z');
  const access = {
    config: await loadConfig({ path: box.config }),
    env: box.env,
    folders: foldersUnder(box.home),
    clock,
  };
  const logged: unknown[] = [];
  const log = { write: (line: string) => void logged.push(JSON.parse(line)) };
  await using server = await serve(access, { listen: '0', log });
  await fetch(`${server.url}/healthz`);
  await clock.advance(3_600_000);
  await expect
    .poll(() => logged, { timeout: 60_000 })
    .toContainEqual(expect.objectContaining({ job: 'docs', origin: 'schedule', status: 'succeeded' }));
});
