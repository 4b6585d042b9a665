import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dueJobs, jobStatuses, loadConfig, RunHistory } from '@holdfast/jobs';
import { foldersUnder, HoldfastError } from '@holdfast/system';
import { FakeClock, tempFolder } from '@holdfast/testkit';
import { expect, onTestFinished, test } from 'vitest';

const HOUR = 3_600_000;

test('each way of ending has its status', async () => {
  const folders = foldersUnder(tempFolder());
  using history = new RunHistory({ folders });
  await history.record({ kind: 'restore', repository: 'sftp://me:secret@host/x' }, async () => ({ warnings: [] }));
  await history.record({ kind: 'backup' }, async () => ({ warnings: Array(5000).fill('x') }));
  await history.record({ kind: 'check' }, async () => ({ ok: false }));
  const busy = new HoldfastError('busy', 'Busy.', 'Wait.');
  await expect(history.record({ kind: 'prune' }, () => Promise.reject(busy))).rejects.toBe(busy);
  await expect(history.record({ kind: 'copy' }, async () => AbortSignal.abort().throwIfAborted())).rejects.toThrow();
  history.start(history.enqueue({ kind: 'rotate' }));
  history.enqueue({ kind: 'rotate' });

  const runs = history.list().runs.reverse();
  expect(runs.map((run) => run.status)).toEqual([
    'succeeded',
    'warnings',
    'failed',
    'failed',
    'cancelled',
    'running',
    'queued',
  ]);
  expect(runs[0].repository).toBe('sftp://me@host/x');
  expect(runs[1].result.warnings).toHaveLength(1000);
  expect(history.get(runs[3].id).error).toEqual({ code: 'busy', message: 'Busy.', hint: 'Wait.' });
  expect(statSync(join(folders.state, 'state.db')).mode & 0o777).toBe(0o600);
});

test('pages hold every matching run once, even while runs are added', () => {
  using history = new RunHistory({ folders: foldersUnder(tempFolder()) });
  for (const job of 'ababa') history.start({ kind: 'backup', job });
  const first = history.list({ job: 'a', limit: 2 });
  history.start({ kind: 'backup', job: 'a' });
  const second = history.list({ job: 'a', limit: 2, before: first.next });
  expect([...first.runs, ...second.runs].map((run) => run.id)).toEqual([5, 3, 1]);
  expect(second.next).toBeNull();
});

test('a run whose process died is interrupted', async () => {
  const folders = foldersUnder(tempFolder());
  const script = `const { RunHistory } = await import('${new URL('../../dist/runs/history.js', import.meta.url)}');
    new RunHistory({ folders: ${JSON.stringify(folders)} }).start({ kind: 'backup' });
    console.log('started');
    process.stdin.resume();`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill());
  await once(child.stdout, 'data');
  using history = new RunHistory({ folders });
  expect(history.get(1).status).toBe('running');
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(history.get(1).status).toBe('interrupted');
});

test('a damaged or unwritable history stops nothing', async () => {
  const damaged = foldersUnder(tempFolder());
  mkdirSync(damaged.state);
  writeFileSync(join(damaged.state, 'state.db'), 'x'.repeat(5000));
  const notices = [];
  for (const folders of [damaged, foldersUnder('/dev/null')]) {
    using history = new RunHistory({ folders, onNotice: (text) => notices.push(text) });
    expect(await history.record({ kind: 'backup' }, async () => 'done')).toBe('done');
  }
  expect(notices).toEqual([expect.stringContaining('was damaged'), expect.stringContaining('not being recorded')]);
});

test('a job is due until it is tried, and overdue until it succeeds', async () => {
  const path = join(tempFolder(), 'holdfast.toml');
  writeFileSync(path, '[jobs.a]\nsources = "/a"\nschedule = "0 2 * * *"\n[jobs.manual]\nsources = "/b"\n');
  const clock = new FakeClock('2031-01-10T01:00');
  const access = { config: await loadConfig({ path }), folders: foldersUnder(tempFolder()), clock, env: {} };
  const state = async () => ({ ...(await jobStatuses(access))[0], due: (await dueJobs(access)).length });
  using history = new RunHistory(access);
  const start = () => history.start({ kind: 'backup', job: 'a', config: path });

  expect(await state()).toMatchObject({
    due: 0,
    overdue: false,
    lastRun: null,
    nextRun: null,
    scheduling: { state: 'not-installed' },
  });
  clock.jump(HOUR);
  expect(await state()).toMatchObject({ due: 1, overdue: false });
  clock.jump(HOUR);
  expect(await state()).toMatchObject({ due: 1, overdue: true });
  history.finish(start(), { error: { code: 'failed', message: 'No.', hint: '' } });
  expect(await state()).toMatchObject({ due: 0, overdue: true, lastRun: { status: 'failed' }, lastSuccess: null });
  const slow = start();
  expect(await state()).toMatchObject({ running: true, overdue: false });
  clock.jump(24 * HOUR);
  expect(await state()).toMatchObject({ running: true, overdue: true });
  history.finish(slow, { result: {} });
  expect(await state()).toMatchObject({ due: 0, overdue: false, lastSuccess: new Date(clock.now()).toISOString() });
  expect((await jobStatuses(access))[1]).toMatchObject({ nextRun: null, overdue: false });
});
