import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Access, inBackground, type Job, NO_CONFIG } from '@holdfast/jobs';
import { foldersUnder, type Progress } from '@holdfast/system';
import { PASSWORD, Sandbox } from '@holdfast/testkit';
import { expect, test } from 'vitest';

async function prepare(extra: Partial<Access> = {}) {
  const box = await new Sandbox().init();
  writeFileSync(join(box.source, 'a.txt'), 'alpha');
  const flags = { location: box.location };
  const env = { PATH: process.env.PATH, HOLDFAST_PASSWORD: extra.prompt ? '' : PASSWORD };
  const access: Access = { config: NO_CONFIG, flags, env, folders: foldersUnder(box.home), ...extra };
  const task = { sources: [box.source], backup: { threads: 1 } };
  const job = (before: string): Job => ({
    ...task,
    name: 'j',
    setName: 'j',
    repository: {},
    before: [before],
    after: [],
  });
  return { box, access, task, job };
}

test('an operation gives its result, progress and warnings, and asks for the password', async () => {
  const { box, access, task } = await prepare({ prompt: async () => PASSWORD });
  const progress: Progress[] = [];
  const warned: string[] = [];
  const missing = join(box.root, 'missing');
  const result = await inBackground(
    access,
    'backup',
    { task: { ...task, sources: [box.source, missing] } },
    { onProgress: (one) => progress.push(one), onWarning: ({ path }) => warned.push(path) },
  );
  expect(result.files.new).toBe(1);
  expect(progress[0]?.phase).toBe('backing up');
  expect(warned).toEqual([missing]);

  const to = join(box.root, 'out');
  await inBackground(access, 'restore', { snapshot: 'latest', paths: [box.source], to, threads: 1 });
  expect(readFileSync(join(to, 'source/a.txt'), 'utf8')).toBe('alpha');
});

test('a failure keeps its code and hint', async () => {
  const { box, access } = await prepare({ prompt: async () => 'not it' });
  await expect(inBackground(access, 'restore', { snapshot: 'latest', to: box.root })).rejects.toMatchObject({
    name: 'HoldfastError',
    code: 'wrong-password',
    hint: expect.any(String),
  });
});

test('cancelling ends a wait for a password that never comes', async () => {
  const stopper = new AbortController();
  const { access, task } = await prepare({ prompt: () => new Promise(() => stopper.abort()) });
  const running = inBackground(access, 'backup', { task }, { signal: stopper.signal });
  await expect(running).rejects.toMatchObject({ code: 'interrupted' });
});

test('a process that dies is a failure, not a hang', async () => {
  const { access, job } = await prepare();
  const running = inBackground(access, 'job', {}, { job: job('kill -9 $PPID') });
  await expect(running).rejects.toMatchObject({ code: 'failed', message: expect.stringContaining('SIGKILL') });
});
