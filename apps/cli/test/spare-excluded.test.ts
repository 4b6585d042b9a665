import { join } from 'node:path';
import { filesUnder, PROGRAM, WarmSandbox, writeTree } from '@holdfast/testkit';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, test } from 'vitest';

const RESTORE = ['restore', 'latest', '--in-place', '--delete'];

async function backedUp() {
  const box = await new WarmSandbox().init();
  writeTree(box.root, { 'source/file': '', 'source/a.log': '', 'source/b.log': '', patterns: '*.log\n' });
  await box.ok(['backup', box.source, '--exclude-file', join(box.root, 'patterns')]);
  writeTree(box.source, { extra: '' });
  return box;
}

function onTerminal(box, args, keys): Promise<{ code: number; shown: string }> {
  const pty = spawn(process.execPath, [PROGRAM, ...args], { cols: 200, cwd: box.root, env: box.env });
  onTestFinished(() => pty.kill('SIGKILL'));
  let shown = '';
  pty.onData((data) => {
    const asked = shown.includes('[y/N]');
    shown += data;
    if (!asked && shown.includes('[y/N]')) pty.write(keys);
  });
  return new Promise((resolve) => pty.onExit(({ exitCode }) => resolve({ code: exitCode, shown })));
}

test('a script deletes excluded files unless it spares them', async () => {
  const box = await backedUp();
  expect((await box.ok([...RESTORE, '--spare-excluded', '--json'])).json).toMatchObject({
    deleted: 1,
    sparedExcluded: 2,
  });
  expect((await box.ok(RESTORE)).stdout).toContain('--spare-excluded');
  expect(filesUnder(box.source)).toEqual(['file']);
});

test('on a terminal they are counted, and go only with a yes', async () => {
  const box = await backedUp();
  expect(await onTerminal(box, RESTORE, '\x03')).toMatchObject({
    code: 130,
    shown: expect.stringContaining('2 files'),
  });
  expect(filesUnder(box.source)).toEqual(['a.log', 'b.log', 'extra', 'file']);
  expect((await onTerminal(box, RESTORE, '\r')).code).toBe(0);
  expect(filesUnder(box.source)).toEqual(['a.log', 'b.log', 'file']);
  expect((await onTerminal(box, RESTORE, 'y\r')).code).toBe(0);
  expect(filesUnder(box.source)).toEqual(['file']);
  writeTree(box.source, { 'c.log': '' });
  expect((await onTerminal(box, [...RESTORE, '--no-spare-excluded'], 'n\r')).code).toBe(0);
  expect(filesUnder(box.source)).toEqual(['file']);
});
