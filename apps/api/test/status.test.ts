import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { prepare, startServer } from './served.js';

test('the API and the command give one status, with the alarm and the schedule that serve runs', async () => {
  const box = prepare('[jobs.docs]\nsources = ["source"]\nthreads = 1\nschedule = "yearly"\n');
  await box.init();
  writeTree(box.source, { a: '1' });
  await box.ok(['run']);
  rmSync(join(box.source, 'a'));
  await box.run(['run']);
  const server = await startServer(box);
  const report = await (await server.send('GET', '/v1/status')).json();
  expect(report).toMatchObject({
    verdict: 'attention',
    backups: [{ alarms: [{ name: 'docs' }], job: { scheduling: { state: 'active', by: 'serve' } } }],
  });
  expect((await box.run(['status', '--json', '--timeout', '300'])).json.backups).toMatchObject(report.backups);
  expect(await (await server.send('GET', '/metrics')).text()).toContain('holdfast_job_open_alarms{name="docs"} 1\n');

  server.child.kill('SIGKILL');
  await server.done;
  expect((await box.ok(['jobs'])).stdout).toMatch(/docs .* not installed +alarm/);
});
