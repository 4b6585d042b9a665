import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { check, diffWithDisk, fileHistory, isGoneFromDisk, recover } from '@holdfast/core';
import { listSnapshots, selectSnapshot } from '@holdfast/repository';
import { IN_MEMORY, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const dump = (name, text) => ({
  name,
  async *open() {
    yield Buffer.from(text);
  },
});
const server = (databases) => ({
  name: 'server',
  list: async () => Object.entries(databases).map(([name, text]) => dump(name, text)),
});
const noise = () => randomBytes(3000).toString('hex');

async function changesOnDisk(box, options) {
  return box.open(async (repository) => {
    const changes = [];
    for await (const change of diffWithDisk(repository, selectSnapshot(repository, 'latest'), options))
      changes.push(change);
    return changes;
  });
}

test('dumps lie beside the files, and are never taken for files on the disk', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { 'a.txt': 'one' });
  const uploads = {
    name: 'zz.sql',
    async *open() {
      yield Buffer.from('a row that names upload.jpg');
      writeTree(box.source, { 'upload.jpg': 'pixels' });
    },
  };
  const dumps = [server({ b: 'second', a: 'first' }), uploads];
  const dry = await box.backup({ dumps, dryRun: true, listEntries: true });
  expect(dry.entries.map(({ path }) => path)).toEqual(expect.arrayContaining(['/server', '/zz.sql']));
  expect(fs.readdirSync(box.source)).toEqual(['a.txt']);

  expect(await box.backup({ dumps })).toMatchObject({ files: { new: 5 }, bytes: 47, warnings: [] });
  const { folder } = await box.restore('latest', { paths: ['server'] });
  expect(fs.readFileSync(join(folder, 'b'), 'utf8')).toBe('second');
  expect(fs.statSync(join(folder, 'b')).mode & 0o777).toBe(0o600);
  expect(await changesOnDisk(box)).toEqual([]);
  await expect(changesOnDisk(box, { path: '/zz.sql' })).rejects.toThrow('is a dump');
  await box.open(async (repository) => {
    expect(fileHistory(repository, 'server/a')).toHaveLength(1);
    expect(await isGoneFromDisk(selectSnapshot(repository, 'latest'), '/zz.sql')).toBe(false);
    expect((await check(repository, { readData: 100 })).problems).toEqual([]);
  });

  fs.renameSync(join(box.source, 'a.txt'), join(box.source, 'extra'));
  const back = await box.restore('latest', { paths: [], inPlace: true, delete: true });
  expect(back.warnings.map(({ path }) => path)).toEqual(['/server', '/zz.sql']);
  expect(back.targets).toEqual([box.source]);
  expect(fs.readdirSync(box.source)).toEqual(['a.txt', 'upload.jpg']);
  expect(fs.existsSync('/zz.sql')).toBe(false);
  await expect(box.restore('latest', { paths: ['/server/a'], inPlace: true })).rejects.toThrow('no place on the disk');

  // Another set has a dump of the same name, and neither may hide the other.
  await box.backup({ name: 'other', dumps: [dump('zz.sql', 'another server')] });
  const to = join(box.root, 'all');
  await box.open((repository) => recover(repository, { to, threads: 1 }));
  const found = fs.readdirSync(to, { recursive: true }).filter((path) => path.endsWith('zz.sql'));
  expect(found.map((path) => fs.statSync(join(to, path)).size).sort()).toEqual([14, 27]);
});

test('a dump that fails, finds nothing or takes a used name leaves no snapshot', async () => {
  const box = new Sandbox(IN_MEMORY);
  const dying = {
    name: 'x',
    async *open() {
      yield Buffer.from('half');
      throw new Error('connection lost');
    },
  };
  await expect(box.backup({ dumps: [dump('ok', 'fine'), dying] })).rejects.toThrow('connection lost');
  await expect(box.backup({ dumps: [server({})] })).rejects.toThrow('found nothing');
  await expect(box.backup({ dumps: [server({ '..': 'x' })] })).rejects.toThrow('cannot name a file');
  await expect(box.backup({ dumps: [dump('a', '1'), dump('./a/b', '2')] })).rejects.toThrow('Two dumps');
  await expect(box.backup({ dumps: [dump(`${box.source}.sql`, '1')] })).rejects.toThrow('A dump and a source');
  await expect(box.backup({ sources: ['/'], dumps: [dump('etc', '1')] })).rejects.toThrow('A dump and a source');
  expect(await box.open((repository) => listSnapshots(repository))).toEqual([]);

  const partly = await box.backup({ sources: [join(box.root, 'gone')], dumps: [dump('a', '1'), dump('b', '')] });
  expect(partly.warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('printed nothing'),
    'This source is missing.',
  ]);
});

test('the guard lets every dump be rewritten, but not dropped or cut short', async () => {
  const box = new Sandbox(IN_MEMORY);
  const databases = () => Object.fromEntries(Array.from({ length: 25 }, (_, at) => [`db${at}`, noise()]));
  const take = (name, all) => box.backup({ name, sources: [], dumps: [server(all)] });
  await take('dropped', databases());
  expect((await take('dropped', databases())).warnings).toEqual([]);
  const { db7: _, ...rest } = databases();
  expect((await take('dropped', rest)).guard.reason).toBe('The dump server/db7 has gone missing.');
  await take('cut', databases());
  expect((await take('cut', { ...databases(), db3: 'no rows' })).guard.reason).toMatch(
    'The dump server/db3 has shrunk',
  );
});

test('a pipe or a character device that is named is refused, and a running server is pointed out', async () => {
  const box = new Sandbox(IN_MEMORY);
  const [pipe, link] = [join(box.root, 'pipe'), join(box.root, 'link')];
  execFileSync('mkfifo', [pipe]);
  fs.symlinkSync(pipe, link);
  for (const source of [pipe, link, '/dev/zero'])
    await expect(box.backup({ sources: [source] })).rejects.toThrow('use --stdin NAME');
  const running = { PG_VERSION: '15', 'postmaster.pid': '1' };
  const inside = (folder, files) => Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]);
  writeTree(
    box.source,
    Object.fromEntries([
      ...inside('pg', running),
      ...inside('excluded', running),
      ...inside('stopped', { PG_VERSION: '15' }),
      ...inside('maria', { ibtmp1: '', 'mysql/db.frm': '' }),
    ]),
  );
  const { warnings, notes } = await box.backup({ sources: [box.source, pipe], excludes: ['excluded/*'] });
  expect(warnings).toEqual([{ path: pipe, message: expect.stringContaining('it is a pipe') }]);
  const pointed = notes.flatMap(({ path, message }) => /preset = "(\w+)"/.exec(message)?.[1].concat(' ', path) ?? []);
  expect(pointed.sort()).toEqual([`mariadb ${join(box.source, 'maria')}`, `postgresql ${join(box.source, 'pg')}`]);
});
