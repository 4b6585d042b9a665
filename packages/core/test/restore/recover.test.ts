import * as fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { forget, recover } from '@holdfast/core';
import { IN_MEMORY, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const read = (...path) => fs.readFileSync(join(...path), 'utf8');
const recovered = (box, options) => box.open((repository) => recover(repository, { threads: 1, ...options }));

test('where sets overlap the newest wins, even with overwrite, and the older adds what only it holds', async () => {
  const box = new Sandbox(IN_MEMORY);
  const [inner, to] = [join(box.source, 'inner'), join(box.root, 'out')];
  writeTree(inner, { both: 'old', only: 'kept', 'changed/a': 'x' });
  await box.backup({ name: 'inner', sources: [inner] });
  fs.rmSync(join(inner, 'changed'), { recursive: true });
  writeTree(inner, { both: 'new', changed: 'a file' });
  fs.chmodSync(inner, 0o700);
  await box.backup({ name: 'all', excludes: ['only'] });
  const { warnings } = await recovered(box, { to, overwrite: true });
  expect(['both', 'only', 'changed'].map((name) => read(to, inner, name))).toEqual(['new', 'kept', 'a file']);
  expect(fs.statSync(join(to, inner)).mode & 0o777).toBe(0o700);
  expect(warnings).toEqual([{ path: join(inner, 'changed'), message: expect.stringContaining('-n inner') }]);
});

test('each host has its own folder, and only one goes in place', async () => {
  const box = new Sandbox(IN_MEMORY);
  const to = join(box.root, 'out');
  for (const host of ['laptop', '../desk']) {
    writeTree(box.source, { file: host });
    await box.backup({ name: 'docs', host });
  }
  await recovered(box, { to });
  expect(['laptop', '.._desk'].map((host) => read(to, host, box.source, 'file'))).toEqual(['laptop', '../desk']);
  await expect(recovered(box, { inPlace: true })).rejects.toThrow('2 hosts');
  await recovered(box, { inPlace: true, overwrite: true, host: 'laptop' });
  expect(read(box.source, 'file')).toBe('laptop');
});

test('streams of one name stay apart, and in place they hold back no other set', async () => {
  const box = new Sandbox(IN_MEMORY);
  const to = join(box.root, 'out');
  writeTree(box.source, { file: 'x' });
  await box.backup();
  for (const name of ['shop', 'blog'])
    await box.backup({ name, sources: [], stdin: { name: 'dump.sql', stream: Readable.from([Buffer.from(name)]) } });
  await recovered(box, { to });
  expect([read(to, 'shop/dump.sql'), read(to, 'blog/dump.sql')]).toEqual(['shop', 'blog']);
  fs.rmSync(join(box.source, 'file'));
  const { warnings } = await recovered(box, { inPlace: true });
  expect([warnings.length, read(box.source, 'file')]).toEqual([2, 'x']);
});

test('an unreadable snapshot is a warning, and an empty repository an error', async () => {
  const box = new Sandbox(IN_MEMORY);
  const to = join(box.root, 'out');
  await expect(recovered(box, { to })).rejects.toThrow('no snapshots');
  writeTree(box.source, { file: 'x' });
  await box.backup();
  const { snapshot } = await box.backup();
  fs.chmodSync(join(box.location, 'snapshots', snapshot), 0o600);
  fs.writeFileSync(join(box.location, 'snapshots', snapshot), 'rubbish');
  box.loseCatalog();
  const { warnings } = await recovered(box, { to });
  expect([warnings[0].message, read(to, box.source, 'file')]).toEqual([expect.stringContaining('is damaged'), 'x']);
});

test('forget does not take the id of a snapshot that is gone for a time', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { file: 'x' });
  const ids = [(await box.backup({ time: '2020-01-01' })).snapshot, (await box.backup()).snapshot];
  const days = ['1d', '2d', '3d'].find((one) => !ids.some((id) => id.startsWith(one)));
  await expect(box.open((repository) => forget(repository, [days], {}))).rejects.toThrow(`no snapshot ${days}`);
  await box.open((repository) => forget(repository, [`${days} ago`], {}));
  expect(fs.readdirSync(join(box.location, 'snapshots'))).toEqual([ids[1]]);
});
