import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { PASSWORD, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('--delete with the snapshot that tripped the guard deletes nothing, and names the good one', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { a: '1' });
  const good = (await box.backup()).snapshot;
  rmSync(join(box.source, 'a'));
  await box.backup();
  writeTree(box.source, { a: '1' });
  const { code, stderr } = await box.run(['restore', 'latest', '--in-place', '--delete']);
  expect([code, existsSync(join(box.source, 'a'))]).toEqual([3, true]);
  expect(stderr).toContain(`holdfast acknowledge ${good.slice(0, 8)}`);
});

test('the password file in use is not put back as it was', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { pw: 'the old password' });
  await box.backup();
  writeTree(box.source, { pw: PASSWORD });
  const flags = ['--in-place', '--overwrite', '--password-file', 'source/pw'];
  const { code, stderr } = await box.run(['restore', 'latest', ...flags]);
  expect([code, readFileSync(join(box.source, 'pw'), 'utf8')]).toEqual([3, PASSWORD]);
  expect(stderr).toContain('restore it to another folder with --to');
});

test('whatever may have passed over an unreadable snapshot says so', async () => {
  const box = new WarmSandbox();
  const [a, b] = ['a', 'b'].map((name) => join(box.source, name));
  writeTree(box.source, { a: '1' });
  const older = (await box.backup()).snapshot;
  writeTree(box.source, { b: '2' });
  const newest = (await box.backup()).snapshot;
  writeFileSync(join(box.location, 'snapshots', newest), '');
  box.loseCatalog();
  for (const [expected, ...args] of [
    [3, 'restore', 'latest', '--in-place', '--overwrite', '--delete'],
    [3, 'cat', '2999-01-01', a],
    [3, 'ls', 'latest~0'],
    [3, 'export', 'latest', '--output', '-'],
    [3, 'diff', 'latest'],
    [3, 'du'],
    [4, 'copy', 'latest', '--to', box.location.concat('-copy')],
    [4, 'forget', 'latest'],
    [4, 'pin', 'latest'],
  ]) {
    if (args[0] === 'copy') await box.open(() => {}, { location: args.at(-1) });
    const { code, stderr } = await box.run(args);
    expect([args[0], code, stderr]).toEqual([args[0], expected, expect.stringContaining(newest.slice(0, 8))]);
  }
  expect(existsSync(b)).toBe(true);
  await box.ok(['restore', older, '--in-place']);
});

test('a restore names its set, host and time, and what the snapshot lacks of the paths asked for', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { a: '1' });
  const absent = join(box.root, 'absent');
  await box.backup({ sources: [box.source, absent], name: 'papers', time: '2024-03-01T12:00:00Z' });
  const { stdout, stderr } = await box.ok(['restore', 'latest', '--to', 'out'], { env: { TZ: 'UTC' } });
  expect(stdout).toContain(`set papers, taken on ${hostname()} at 2024-03-01 12:00:00`);
  expect(stderr).toBe(`Note: ${absent}: At backup: This source is missing.\n`);
  expect(await box.restore()).toMatchObject({ name: 'papers', host: hostname(), notes: [] });
});
