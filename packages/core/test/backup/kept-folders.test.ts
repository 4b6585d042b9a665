import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { ChunkWriter, Draft, packKey, selectSnapshot } from '@holdfast/repository';
import { attempt } from '@holdfast/system';
import { describeTree, IN_MEMORY, Sandbox, settle, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { JobQueue } from '../../src/backup/job-queue.js';

const latest = (box) => box.open((repository) => selectSnapshot(repository, 'latest'));

async function backedUp() {
  const box = new Sandbox();
  writeTree(box.source, { 'a/b/c/one': '1', 'a/b/c/x.log': 'x', 'a/b/only/folders/two': '2', 'z/three': '3' });
  fs.mkdirSync(join(box.source, 'a/b/empty'));
  if (process.getuid?.() === 0) fs.chownSync(join(box.source, 'a/b/c/one'), 1, 2);
  await settle();
  await box.backup();
  return box;
}

test('unchanged folders hand back their trees, with their totals and owners', async () => {
  const box = await backedUp();
  const { tree, files, folders, bytes, users, groups } = await latest(box);
  const stored = vi.spyOn(ChunkWriter.prototype, 'addContent');
  onTestFinished(() => stored.mockRestore());
  for (let round = 0; round < 2; round++) {
    expect(await box.backup()).toMatchObject({ files: { unchanged: 4 } });
    expect(await latest(box)).toMatchObject({ tree, files, folders, bytes, users, groups });
  }
  expect(stored.mock.calls.filter(([page]) => page.includes('three') || page.includes('only'))).toEqual([]);
});

test.each([
  'echo 9 > a/b/c/one',
  'chmod 700 a/b/empty',
  'touch -d @5 a/b/only/folders',
  'rmdir a/b/empty',
  'mv a/b/only a/b/other',
  'rm a/b/only/folders/two',
  'rmdir a/b/empty; touch a/b/empty',
])('a change deep down is stored, and so is its aftermath: %s', async (change) => {
  const box = await backedUp();
  // The parent's time is put back, so that it does not give the change away.
  execFileSync('sh', ['-ec', `touch -r a/b ../time; ${change}; touch -r ../time a/b`], { cwd: box.source });
  await settle();
  for (let round = 0; round < 2; round++) {
    await box.backup();
    expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
  }
});

test('a rule that comes or goes is heeded in a folder that has not changed', async () => {
  const box = await backedUp();
  const names = async () => fs.readdirSync(join((await box.restore()).folder, 'a/b')).sort();
  await box.backup({ excludes: ['only'] });
  expect(await names()).toEqual(['c', 'empty']);
  await box.backup();
  expect(await names()).toEqual(['c', 'empty', 'only']);
});

test('trees that were lost are stored again', async () => {
  const box = await backedUp();
  await box.open((repository) => {
    const trees = repository.catalog.connection.sql("SELECT id FROM packs WHERE kind = 'tree'").pluck().all();
    expect(trees).not.toEqual([]);
    for (const id of trees) fs.rmSync(join(box.location, packKey(id)));
  });
  await box.backup();
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test('an ignore file above counts in folders that have not changed, and so does each rule that matched', async () => {
  const box = await backedUp();
  const names = async () => fs.readdirSync(join((await box.restore()).folder, 'a/b/c'));
  for (const [rule, expected] of [
    ['*.log', ['one']],
    ['*.tmp', ['one', 'x.log']],
  ]) {
    writeTree(box.source, { '.holdfastignore': rule });
    await settle();
    await box.backup();
    expect(await names()).toEqual(expected);
  }
  const options = { excludes: ['x.log', 'nothing/such'] };
  const { notes } = await box.backup(options);
  expect(JSON.stringify(notes)).toContain('nothing/such');
  expect((await box.backup(options)).notes).toEqual(notes);
});

test('what there is to say about a folder is said every time', async () => {
  const box = await backedUp();
  writeTree(box.source, { 'a/b/c/postmaster.pid': '1', 'a/b/c/PG_VERSION': '15' });
  await settle();
  for (let round = 0; round < 3; round++)
    expect((await box.backup()).notes).toContainEqual(expect.objectContaining({ path: join(box.source, 'a/b/c') }));
});

test('a tree too deep for one batch is kept whole, and a change at its far end is found', async () => {
  const box = new Sandbox();
  const deep = `${'d/'.repeat(60)}file`;
  writeTree(box.source, { [deep]: 'one', 'd/beside': 'x' });
  await settle();
  const { folders, bytes } = await box.backup({ threads: 2 });
  expect(await box.backup({ threads: 2 })).toMatchObject({ folders, bytes, files: { unchanged: 2 } });
  writeTree(box.source, { [deep]: 'two' });
  expect(await box.backup({ threads: 2 })).toMatchObject({ folders, files: { changed: 1, unchanged: 1 } });
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test.each([
  ['file', 1, 17 * 1024 * 1024 + 1],
  ['page', 4200, 1],
])(
  'a %s that was read after a link was turned elsewhere is not kept once it is turned back',
  async (kind, count, size) => {
    const box = new Sandbox(IN_MEMORY);
    const names = Array.from({ length: count }, (_, at) => `${at}`.padStart(4, '0'));
    for (const side of ['a', 'b']) {
      fs.mkdirSync(join(box.source, side));
      for (const name of names) fs.writeFileSync(join(box.source, side, name), side.repeat(size));
    }
    const link = join(box.root, 'current');
    const turnTo = (side: string) => {
      fs.rmSync(link, { force: true });
      fs.symlinkSync(join(box.source, side), link);
    };
    turnTo('a');
    await settle();
    const { run } = JobQueue.prototype;
    const spy = vi.spyOn(JobQueue.prototype, 'run').mockImplementation(function (job) {
      if (job.kind === kind) turnTo('b');
      return run.call(this, job);
    });
    onTestFinished(() => spy.mockRestore());
    await box.backup({ sources: [link] });
    expect(fs.readlinkSync(link)).toBe(join(box.source, 'b'));
    spy.mockRestore();
    turnTo('a');
    await box.backup({ sources: [link] });
    const { folder } = await box.restore('latest', { paths: [join(link, names.at(-1))] });
    expect(fs.readFileSync(folder, 'latin1')[0]).toBe('a');
  },
);

test
  .runIf(process.platform === 'linux')
  .each(['ln -s to-$side $side/z', 'mkdir $side/z; setfattr -n user.side -v $side $side/z'])(
  'what is read by path from a held folder is not kept if the path was turned elsewhere: %s',
  async (make) => {
    const box = new Sandbox();
    const sh = (script: string) => execFileSync('sh', ['-ec', script], { cwd: box.source });
    const sources = [join(box.source, 'current')];
    sh('mkdir a b; ln -s a current');
    await box.backup({ sources });
    sh(`for side in a b; do seq 500000 > $side/first; ${make}; done`);
    await settle();
    const opened = () =>
      fs.readdirSync('/proc/self/fd').map((fd) => attempt(() => fs.readlinkSync(`/proc/self/fd/${fd}`)));
    const { begin } = Draft;
    // Cutting the first file takes the key, so the scan waits there until the draft has begun.
    const spy = vi.spyOn(Draft, 'begin').mockImplementationOnce(async (...given) => {
      await vi.waitUntil(() => opened().includes(fs.realpathSync(join(box.source, 'a/first'))), 60_000);
      sh('ln -sfn b current');
      return begin.apply(Draft, given);
    });
    onTestFinished(() => spy.mockRestore());
    await box.backup({ sources });
    sh('ln -sfn a current');
    await box.backup({ sources });
    const { tree } = await latest(box);
    await box.backup({ sources, full: true });
    expect(tree).toEqual((await latest(box)).tree);
  },
);
