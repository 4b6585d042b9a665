import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeTree, PASSWORD, PROGRAM, settle, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const program = join(dirname(PROGRAM), 'backutil.js');

async function backutilFolder(settings = 'incremental = True\nrotation = True\nretained = 2') {
  const box = new WarmSandbox();
  Object.assign(box.env, { HOLDFAST_REPO: '', HOLDFAST_PASSWORD: '' });
  writeTree(box.source, { 'kept.txt': 'never changes', 'notes.txt': 'one' });
  writeTree(box.root, {
    'config.ini': `[LOCAL]\ncomputer_name = pc\nbackup_list = folders.txt\narchive_pass = ${PASSWORD}\n${settings}\n[SERVER]\nserver_directory = server/\n`,
    'folders.txt': `"${box.source}"\r\n`,
    'server/pc/2021-03-26-1900.7z': 'an old archive',
  });
  const place = { location: join(box.root, 'server/holdfast') };
  await box.open(() => {}, place);
  const log = () =>
    readFileSync(join(box.root, 'backutil_log.csv'), 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => line.split(',').slice(3).join());
  const snapshots = async () => (await box.ok(['snapshots', '--config', 'config.ini', '--json'])).json;
  return { box, place, log, snapshots };
}

test('backutil rotates as its file says, keeps unchanged files, and leaves old archives alone', async () => {
  const { box, place, log, snapshots } = await backutilFolder();
  const archives = describeTree(join(box.root, 'server/pc'));
  for (const round of [1, 2, 3]) {
    writeFileSync(join(box.source, 'notes.txt'), `round ${round}`);
    await box.ok([], { program });
  }
  expect(await snapshots()).toMatchObject([{ name: 'pc' }, { name: 'pc' }]);
  expect(describeTree((await box.restore('latest', {}, place)).folder)).toEqual(describeTree(box.source));
  expect(describeTree(join(box.root, 'server/pc'))).toEqual(archives);
  expect([log()[0], log().at(-1)]).toEqual(['Attempt,Starting a backup.', 'Success,Finished.']);
});

test('incremental = False reads everything, and the old flags override the file', async () => {
  const { box, snapshots } = await backutilFolder('incremental = False\nrotation = False\nretained = 1');
  await settle();
  await box.ok([], { program });
  expect((await box.ok(['backup', '--config', 'config.ini', '--json'])).json.bytesRead).toBe(16);
  expect((await box.ok(['-i', '-r', '2', '-t', '1', '--json'], { program })).json.bytesRead).toBe(0);
  writeFileSync(join(box.root, 'other.txt'), 'source/notes.txt');
  await box.ok(['-n', 'other', '-l', 'other.txt', '-r', '1'], { program });
  expect((await snapshots()).map(({ name, files }) => [name, files])).toEqual([
    ['pc', 2],
    ['pc', 2],
    ['other', 1],
  ]);
});

test('trouble is logged, and never exits 0', async () => {
  const { box, place, log } = await backutilFolder();
  writeFileSync(join(box.root, 'folders.txt'), 'source\n=gone\n');
  expect((await box.run([], { program })).code).toBe(3);
  expect(log()).toContain(`Warning,${box.root}/=gone: This source is missing.`);
  expect(log().at(-1)).toBe('Warning,Finished with 1 warning.');

  rmSync(place.location, { recursive: true });
  expect((await box.run([], { program })).code).toBe(10);
  expect(log().at(-1)).toMatch(/^Failure,"There is no repository/);
  expect((await box.run(['-r', '0'], { program })).code).toBe(2);
  expect(log().at(-1)).toMatch(/^Failure,.*keep no snapshot/);
  expect(log().join()).not.toContain(PASSWORD);
});

test('flags may be cut short, and the old program beside the file is named', async () => {
  const { box, snapshots } = await backutilFolder('incremental = False');
  writeTree(box.root, { 'backutil.exe': 'MZ' });
  const { stderr } = await box.ok(['--inc', '--na', 'short', '--rot=1', '--th', '1', '--l', 'folders.txt'], {
    program,
  });
  expect(stderr).toContain(`${box.root}/backutil.exe and not Holdfast. Remove or rename it.`);
  expect(await snapshots()).toMatchObject([{ name: 'short' }]);
  expect((await box.run(['--incr3'], { program })).code).toBe(2);
});
