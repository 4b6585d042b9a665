import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AS_ORDINARY_USER,
  CliSandbox,
  describeTree,
  filesUnder,
  seededBytes,
  WarmSandbox,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a first backup needs no settings, and generates a private password', async () => {
  const box = new CliSandbox();
  writeTree(box.source, { 'notes.txt': 'hello' });
  const env = { HOLDFAST_REPO: undefined, HOLDFAST_PASSWORD: undefined };
  const { stdout, stderr } = await box.ok(['backup', 'source'], { env });
  expect(stdout).toMatch(/1 file \(5 B\) in 1 folder: 1 new/);
  const [password] = filesUnder(join(box.home, 'config')).map((name) => join(box.home, 'config', name));
  expect(stderr).toContain(password);
  expect(fs.statSync(password).mode & 0o777).toBe(0o600);
  const [key] = filesUnder(join(box.home, 'data/repository/keys'));
  expect(JSON.parse(fs.readFileSync(join(box.home, 'data/repository/keys', key))).scrypt).toMatchObject({
    N: 65536,
    r: 8,
    p: 2,
  });
  expect((await box.ok(['cat', 'latest', 'source/notes.txt'], { env })).stdout).toBe('hello');
});

test('snapshots are picked by id, position, date, set and path', async () => {
  const box = await new WarmSandbox().init();
  const ids = [];
  for (const day of [1, 2, 3]) {
    writeTree(box.source, { file: `day ${day}` });
    ids.push((await box.backup({ time: `2026-03-0${day}T12:00:00Z`, name: 'docs' })).snapshot);
  }
  await box.ok(['backup', '--stdin', 'dump.sql', '--tag', 'db'], { input: 'rows' });
  const cat = async (...args) => (await box.ok(['cat', ...args], { env: { TZ: 'UTC' } })).stdout;
  const picks = [ids[0].slice(0, 8), 'latest', 'latest~1', '2026-03-02', '2026-03-02T11:59'];
  expect(await Promise.all(picks.map((pick) => cat(pick, 'source/file')))).toEqual([
    'day 1',
    'day 3',
    'day 2',
    'day 2',
    'day 1',
  ]);
  expect(await cat('latest', 'dump.sql')).toBe('rows');
  const { json } = await box.ok(['snapshots', '-n', 'docs', '--json']);
  expect(json).toMatchObject(ids.map((id) => ({ id, name: 'docs', files: 1, bytes: 5, pinned: false })));
  expect((await box.ok(['ls', 'latest', '-n', 'docs', '--json'])).json).toMatchObject([
    { path: join(box.source, 'file'), type: 'file', size: 5 },
  ]);
});

test('odd names are escaped when printed, and can be named as bytes', async () => {
  const box = await new WarmSandbox().init();
  fs.writeFileSync(Buffer.concat([Buffer.from(`${box.source}/`), Buffer.of(0xff, 0x1b, 0x0a)]), 'odd');
  await box.backup();
  expect((await box.ok(['ls', 'latest'])).stdout).toMatch(/source\/\\xff\\x1b\\n\n$/);
  const prefix = [
    'sh',
    '-c',
    'name=$(printf "source/\\377\\033\\nx"); exec "$@" "$(printf %s "$name" | head -c 9)\n"',
    'sh',
  ];
  expect((await box.ok(['cat', 'latest'], { prefix })).stdout).toBe('odd');
});

test('what an ordinary user cannot read is named, and the rest is stored', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.source, { open: 'x', secret: 'x', 'shut/inner': 'x' });
  for (const name of ['secret', 'shut']) fs.chmodSync(join(box.source, name), 0);
  const { code, json } = await box.run(['backup', 'source', '--json'], { prefix: AS_ORDINARY_USER });
  expect(code).toBe(3);
  expect(json.warnings.map(({ path }) => path).sort()).toEqual([join(box.source, 'secret'), join(box.source, 'shut')]);
  expect(json.files.new).toBe(1);
  expect((await box.run(['backup', 'source/shut'], { prefix: AS_ORDINARY_USER })).code).toBe(1);
});

test('an ordinary user restores read-only folders, and over them', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.source, { 'a/b/file': 'x', 'a/big': seededBytes(1, 3e6) });
  for (const name of ['a/b/file', 'a/big', 'a/b', 'a']) fs.chmodSync(join(box.source, name), 0o555);
  await box.backup();
  const args = ['restore', 'latest', 'source', '--to', 'out', '--overwrite'];
  await box.ok(args, { prefix: AS_ORDINARY_USER });
  const file = join(box.root, 'out/source/a/b/file');
  fs.chmodSync(file, 0o600);
  fs.writeFileSync(file, 'changed');
  await box.ok(args, { prefix: AS_ORDINARY_USER });
  expect(describeTree(join(box.root, 'out/source'))).toEqual(describeTree(box.source));
});

test('output to a pipe is whole, and a closed pipe ends quietly', async () => {
  const box = await new CliSandbox().init();
  const content = seededBytes(1, 9e6);
  writeTree(box.source, { big: content });
  await box.backup();
  expect((await box.ok(['cat', 'latest', 'source/big'])).bytes.equals(content)).toBe(true);
  const { child, done } = box.start(['cat', 'latest', 'source/big']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

test('Ctrl-C exits 130, with no snapshot and no lease left', async () => {
  const box = await new WarmSandbox().init();
  fs.writeFileSync(join(box.source, 'endless'), '');
  fs.truncateSync(join(box.source, 'endless'), 2 ** 40);
  const { child, done } = box.start(['backup', 'source', '--json']);
  while (!fs.existsSync(join(box.location, 'locks'))) await sleep(10);
  await sleep(200);
  child.kill('SIGINT');
  const { code, json } = await done;
  expect([code, json.error.code]).toEqual([130, 'interrupted']);
  expect(filesUnder(box.location).filter((key) => key.includes('/') && !key.startsWith('keys'))).toEqual([]);
});

test('passwords are added, changed and removed, but never the one in use', async () => {
  const box = await new WarmSandbox().init();
  const using = (password, more) => ({ env: { HOLDFAST_PASSWORD: password, ...more } });
  const [first] = (await box.ok(['key', 'list', '--json'])).json;
  expect((await box.run(['key', 'remove', first.id])).code).toBe(2);
  await box.ok(['key', 'add'], { env: { HOLDFAST_NEW_PASSWORD: 'second' } });
  await box.ok(['key', 'remove', first.id.slice(0, 8)], using('second'));
  await box.ok(['key', 'passwd'], using('second', { HOLDFAST_NEW_PASSWORD: 'third' }));
  expect((await box.run(['snapshots'], using('second'))).code).toBe(12);
  expect((await box.ok(['key', 'list', '--json'], using('third'))).json).toMatchObject([{ current: true }]);
});
