import * as fs from 'node:fs';
import { join } from 'node:path';
import { removeFolder, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const read = (...path) => fs.readFileSync(join(...path), 'utf8');

async function withDeletedFiles() {
  const box = new WarmSandbox();
  writeTree(box.source, { 'my notes': 'first', cafe: 'menu', '2026-03-01 10.15.22.jpg': 'photo', stays: 'old' });
  await box.backup();
  writeTree(box.source, { 'my notes': 'second' });
  fs.rmSync(join(box.source, '2026-03-01 10.15.22.jpg'));
  const { snapshot } = await box.backup();
  for (const name of ['my notes', 'cafe']) fs.rmSync(join(box.source, name));
  writeTree(box.source, { stays: 'new' });
  await box.backup();
  return { box, snapshot, cwd: box.source };
}

test('each path comes from the newest snapshot that holds it', async () => {
  const { box, snapshot, cwd } = await withDeletedFiles();
  expect((await box.ok(['restore', 'my notes', '--in-place', '--json'], { cwd })).json.snapshot).toBe(snapshot);
  expect(read(cwd, 'my notes')).toBe('second');
  const { json } = await box.ok(['restore', '2026-03-01 10.15.22.jpg', 'stays', '--to', '../out', '--json'], { cwd });
  expect([json.files, json.parts.length]).toEqual([2, 2]);
  expect([read(box.root, 'out/2026-03-01 10.15.22.jpg'), read(box.root, 'out/stays')]).toEqual(['photo', 'new']);
  const never = await box.run(['restore', 'stays', 'never', '--to', '../none'], { cwd });
  expect([never.code, fs.existsSync(join(box.root, 'none'))]).toEqual([1, false]);
  expect(never.stderr).toContain(`none holds ${cwd}/never`);
});

test('a selector keeps its meaning, and the error names the command that finds the file', async () => {
  const { box, cwd } = await withDeletedFiles();
  const deleted = await box.run(['restore', 'latest', 'my notes', '--in-place'], { cwd });
  expect([deleted.code, deleted.stderr]).toEqual([
    1,
    expect.stringContaining("`holdfast restore 'my notes' --in-place`"),
  ]);
  const hex = await box.run(['restore', 'cafe', '--to', 'out'], { cwd });
  expect([hex.code, hex.stderr]).toEqual([1, expect.stringContaining('`holdfast restore ./cafe --to out`')]);
  expect(fs.readdirSync(cwd)).toEqual(['stays']);
});

test('--keep-both says where the copy is, and a time selects the snapshot', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { 'a.txt': 'old' });
  await box.backup({ time: new Date(Date.now() - 5 * 864e5).toISOString() });
  writeTree(box.source, { 'a.txt': 'new' });
  await box.backup();
  const { stdout } = await box.ok(['restore', '2 days ago', 'source/a.txt', '--in-place', '--keep-both']);
  const [, copy] = /beside it as (.*)/.exec(stdout);
  expect([read(box.source, 'a.txt'), read(copy)]).toEqual(['new', 'old']);
  expect((await box.ok(['du', 'yesterday', '--json'])).json.previous).toBeFalsy();
});

test('with the drive unplugged, questions point to --offline and nothing suggests init', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { notes: 'x' });
  await box.backup();
  removeFolder(box.location);
  for (const args of [['snapshots'], ['find', 'notes']]) {
    const { code, stderr } = await box.run(args);
    expect([code, /--offline/.test(stderr), /\binit\b/.test(stderr)]).toEqual([10, true, false]);
  }
  expect((await box.ok(['find', 'notes', '--offline'])).stdout).toContain('notes');
  // Another disk is mounted there.
  writeTree(box.location, { other: 'x' });
  const { stderr } = await box.run(['restore', 'latest', '--to', 'out']);
  expect(stderr).toMatch(/has used one there\.\nConnect or mount/);
  expect((await box.run(['snapshots', '--repo', 'nowhere'])).stderr).not.toContain('--offline');
});
