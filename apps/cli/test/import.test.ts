import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { restore } from '@holdfast/core';
import { listSnapshots } from '@holdfast/repository';
import {
  describeTree,
  filesUnder,
  PASSWORD,
  PROGRAM,
  seededBytes,
  type TreeSpec,
  WarmSandbox,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

const SEVEN_ZIP = ['7zz', '7z', '7za'].find((name) => !spawnSync(name).error)!;
const sevenZip = (args: string[], cwd?: string) =>
  execFileSync(SEVEN_ZIP, args, { cwd, env: { ...process.env, LC_ALL: 'C.UTF-8' } });
const HOME = 'C/Users/sam';
const WRITTEN = new Date('2020-07-01T10:20:30Z');

class Server extends WarmSandbox {
  readonly server = join(this.root, 'archive');
  readonly folder = join(this.server, 'study-pc');
  override readonly location = join(this.server, 'holdfast');

  constructor() {
    super();
    Object.assign(this.env, { HOLDFAST_REPO: this.location, TZ: 'America/New_York' });
    mkdirSync(this.folder, { recursive: true });
  }

  archive(stamp: string, files: TreeSpec, password = PASSWORD) {
    const staging = mkdtempSync(join(this.root, 'staging-'));
    writeTree(join(staging, stamp, HOME), files);
    for (const name of filesUnder(staging)) utimesSync(join(staging, name), WRITTEN, WRITTEN);
    const path = join(this.folder, `${stamp}.7z`);
    sevenZip(['a', '-mhe=on', '-mx=1', `-p${password}`, path, stamp], staging);
    return path;
  }

  /** Each snapshot with the text of its files. */
  restoreAll() {
    return this.open(async (repository) => {
      const all = [];
      for (const snapshot of listSnapshots(repository)) {
        const to = mkdtempSync(join(this.root, 'restored-'));
        expect((await restore(repository, snapshot, { to, threads: 1 })).warnings).toEqual([]);
        const read = (name: string) => [name.replace(`${HOME}/`, ''), readFileSync(join(to, name), 'latin1')];
        all.push({ ...snapshot, to, texts: Object.fromEntries(filesUnder(to).map(read)) });
      }
      return all;
    });
  }
}

test('a Backutil folder is imported, runs on with rotation, and every snapshot restores', async () => {
  const box = await new Server().init();
  const photo = seededBytes(1, 3_000_000);
  box.archive('2021-01-26-1900', { 'Desktop/a.txt': 'one', 'Desktop/empty': '', 'Pictures/日本 = x.jpg': photo });
  box.archive('2021-03-26-1900', { 'Desktop/a.txt': 'two', 'Desktop/b.txt': 'bee' });
  box.archive('2021-04-02-0705', { 'desktop/B.TXT': 'wasp' });
  const archives = describeTree(box.folder);
  writeTree(box.root, {
    'source/today.txt': 'new',
    'folders.txt': `${box.source}\r\n`,
    'config.ini': `[LOCAL]\ncomputer_name = study-pc\nbackup_list = folders.txt\narchive_pass = ${PASSWORD}\n[SERVER]\nserver_directory = ${box.server}/\n`,
  });
  const env = { HOLDFAST_REPO: '', HOLDFAST_PASSWORD: '' };
  const importing = (folder: string) => box.ok(['import', 'backutil', folder, '--config', 'config.ini'], { env });
  const backutil = (kept: string) => box.ok(['-i', '-r', kept], { env, program: join(PROGRAM, '../backutil.js') });

  expect((await importing(box.server)).stdout).toMatch(/Imported 3 archives.*deletions.*renamed/s);
  const stored = filesUnder(box.location);
  expect((await importing(box.folder)).stdout).toMatch(/Imported 0 archives/);
  expect(filesUnder(box.location)).toEqual(stored);
  await backutil('5');

  const all = await box.restoreAll();
  expect(all.map(({ name }) => name)).toEqual(Array(4).fill('study-pc'));
  expect(all.slice(0, 3).map(({ time }) => time)).toEqual([
    '2021-01-26T19:00:00.000-05:00',
    '2021-03-26T19:00:00.000-04:00',
    '2021-04-02T07:05:00.000-04:00',
  ]);
  const pictures = { 'Pictures/日本 = x.jpg': photo.toString('latin1') };
  expect(all.map(({ texts }) => texts)).toEqual([
    { ...pictures, 'Desktop/a.txt': 'one', 'Desktop/empty': '' },
    { ...pictures, 'Desktop/a.txt': 'two', 'Desktop/empty': '', 'Desktop/b.txt': 'bee' },
    { ...pictures, 'desktop/a.txt': 'two', 'desktop/empty': '', 'desktop/B.TXT': 'wasp' },
    { [join(box.source, 'today.txt').slice(1)]: 'new' },
  ]);
  expect(all[0]).toMatchObject({ platform: 'win32', files: 3, sources: [`/${HOME}/Desktop`, `/${HOME}/Pictures`] });
  expect(statSync(join(all[0]!.to, HOME, 'Desktop/a.txt')).mtime).toEqual(WRITTEN);
  expect((await box.ok(['cat', '2021-03-27', 'C:\\Users\\sam\\Desktop\\a.txt'])).stdout).toBe('two');
  expect(describeTree(box.folder)).toEqual(archives);
});

test('removed snapshots are not imported again, and still lie beneath later archives', async () => {
  const box = await new Server().init();
  const importing = async (...flags: string[]) =>
    (await box.ok(['import', 'backutil', box.folder, '--json', ...flags])).json;
  box.archive('2021-01-01-0000', { a: 'one' });
  box.archive('2021-01-02-0000', { b: 'two' });
  await box.ok(['forget', (await importing()).imported[1].snapshot]);
  box.archive('2021-01-03-0000', { c: 'three' });
  expect(await importing()).toMatchObject({ imported: [{ files: 3 }], alreadyThere: 1, removedSince: 1 });
  expect(await importing('--again')).toMatchObject({ imported: [{ files: 2 }], alreadyThere: 2 });
});

test('a wrong password creates no repository', async () => {
  const box = new Server();
  const path = box.archive('2021-01-01-0000', { a: 'one' }, 'blüe;kettle#42');
  const args = ['import', 'backutil', box.server];
  expect(await box.run(args)).toMatchObject({ code: 12, stderr: expect.stringContaining(path) });
  expect(existsSync(box.location) ? filesUnder(box.location) : []).toEqual([]);
  await box.init();
  await box.ok(args, { env: { HOLDFAST_ARCHIVE_PASSWORD: 'blüe;kettle#42' } });
  expect((await box.run(['import', 'backutil', box.source])).stderr).toMatch(/holds no archives/);
});

test('a damaged archive stops the import after the sound ones before it', async () => {
  const box = await new Server().init();
  box.archive('2021-01-01-0000', { a: 'one' });
  const path = box.archive('2021-01-02-0000', { b: seededBytes(2, 100_000) });
  box.archive('2021-01-03-0000', { c: 'three' });
  const whole = readFileSync(path);
  for (const bytes of [whole.subarray(0, 50_000), Buffer.from(whole).fill(0, 50_000, 50_100)]) {
    writeFileSync(path, bytes);
    const result = await box.run(['import', 'backutil', box.folder]);
    expect(result).toMatchObject({ code: 4, stderr: expect.stringContaining(`${path} is damaged`) });
  }
  expect((await box.restoreAll()).map(({ texts }) => texts)).toEqual([{ a: 'one' }]);
});

test('members with unsafe or clashing names are named and left out', async () => {
  const box = await new Server().init();
  const path = box.archive('2021-01-01-0000', { a: 'up', b: 'absolute', c: 'kept', d: 'inside a file' });
  const top = `2021-01-01-0000/${HOME}`;
  const renames = { a: `${top}/../../../../../escaped`, b: join(box.root, 'escaped'), d: `${top}/c/d` };
  sevenZip(['rn', `-p${PASSWORD}`, path, ...Object.entries(renames).flatMap(([from, to]) => [`${top}/${from}`, to])]);
  const { code, json } = await box.run(['import', 'backutil', box.folder, '--json']);
  expect([code, json.warnings.length]).toEqual([3, 3]);
  expect((await box.restoreAll()).map(({ texts }) => texts)).toEqual([{ c: 'kept' }]);
  expect(filesUnder(box.root).filter((name) => name.includes('escaped'))).toEqual([]);
});

test('archives open with what cmd.exe left of the password, and the repository gets all of it', async () => {
  const box = new Server();
  box.env.HOLDFAST_PASSWORD = 'blue kettle';
  box.archive('2021-01-26-1900', { 'a.txt': 'one' }, 'blue');
  box.archive('2021-01-27-1900', { 'b.txt': 'two' }, 'blue kettle');
  const { stdout } = await box.ok(['import', 'backutil', box.server]);
  expect(stdout).toMatch(/Imported 2 archives.*cmd\.exe cut it/s);
  expect(stdout).not.toContain('blue');
  expect(await box.open(listSnapshots, { password: 'blue kettle' })).toHaveLength(2);
});
