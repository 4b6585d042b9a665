import { mkdirSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { backupAndRotate, unpin } from '@holdfast/core';
import { listSnapshots } from '@holdfast/repository';
import { faulty, filesUnder, numbered, Witness, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

async function started(files = 20) {
  const box = new Witness();
  writeTree(
    box.source,
    numbered(files, (at) => `text ${at}`, 'docs/'),
  );
  return { box, docs: join(box.source, 'docs'), first: (await box.take()).snapshot };
}

const rotating = (box, options = {}) =>
  box.open((repository) =>
    backupAndRotate(repository, { sources: [box.source], threads: 1, keep: { last: 1 }, ...options }),
  );

test('the last good snapshot outlives any number of rotations of an empty source, until it is unpinned', async () => {
  const { box, docs, first } = await started(3);
  rmSync(docs, { recursive: true });
  mkdirSync(docs);
  const alarmed = await rotating(box);
  expect(alarmed.guard).toEqual({ snapshot: first, reason: `The source ${box.source} has become empty.` });
  expect(alarmed.warnings).toHaveLength(1);
  for (let run = 0; run < 2; run++) expect((await rotating(box)).alarms).toMatchObject([{ good: { id: first } }]);
  expect(await box.ids()).toHaveLength(2);
  await box.expectRestores(first);
  await box.open((repository) => unpin(repository, first));
  await rotating(box);
  expect(await box.ids()).not.toContain(first);
});

test.each([
  ['half are rewritten', 20, 10, false],
  ['more than half are rewritten', 20, 11, true],
  ['all of a small set are rewritten', 19, 19, false],
])('%s', async (_what, files, rewritten, alarm) => {
  const { box, docs, first } = await started(files);
  writeTree(
    docs,
    numbered(rewritten, (at) => `other ${at}`),
  );
  expect((await box.take()).guard?.snapshot).toBe(alarm ? first : undefined);
});

test('moving, renaming and touching are no alarm, but renaming and encrypting is', async () => {
  const { box, docs } = await started();
  const moved = join(box.source, 'moved');
  renameSync(docs, moved);
  for (const name of filesUnder(moved)) {
    utimesSync(join(moved, name), 1000, 1000);
    renameSync(join(moved, name), join(moved, `${name}.txt`));
  }
  const { snapshot, guard } = await box.take();
  expect(guard).toBeUndefined();
  for (const name of filesUnder(moved)) {
    rmSync(join(moved, name));
    writeTree(moved, { [`${name}.locked`]: `cipher ${name}` });
  }
  expect((await box.take()).guard).toEqual({ snapshot, reason: '20 of 20 files have vanished or been rewritten.' });
});

test('a source that goes missing raises one alarm, and one that moved into another source none', async () => {
  const box = new Witness();
  writeTree(box.source, { 'a/one': '1', 'b/two': '2', 'c/three': '3' });
  const sources = ['a', 'b', 'c'].map((name) => join(box.source, name));
  await box.take({ sources });
  renameSync(join(sources[2], 'three'), join(sources[0], 'three'));
  const moved = await box.take({ sources });
  expect(moved.guard).toBeUndefined();
  rmSync(sources[1], { recursive: true });
  expect((await box.take({ sources })).guard).toEqual({
    snapshot: moved.snapshot,
    reason: `The source ${sources[1]} has gone missing.`,
  });
  writeTree(box.source, { 'a/one': 'edited' });
  expect((await box.take({ sources })).guard).toBeUndefined();
});

test('an empty stream counts as emptied', async () => {
  const box = new Witness();
  const dump = (...pieces) => box.backup({ sources: [], stdin: { name: 'db.sql', stream: Readable.from(pieces) } });
  await dump(Buffer.from('rows'));
  const good = await dump(Buffer.from('other rows'));
  expect(good.guard).toBeUndefined();
  expect((await dump()).guard).toEqual({ snapshot: good.snapshot, reason: 'The stream db.sql has become empty.' });
});

test('the pin is durable before the snapshot, and is not placed twice', async () => {
  const { box, docs, first } = await started();
  rmSync(docs, { recursive: true });
  const match = ({ op, key }) => op === 'put' && key.startsWith('snapshots/');
  const rig = faulty((storage) => storage.fail({ match, crash: true }));
  await expect(box.backup({}, rig.options)).rejects.toThrow('Injected');
  expect(box.objects('pins')).toHaveLength(1);
  expect((await box.take()).guard?.snapshot).toBe(first);
  expect(box.objects('pins')).toHaveLength(1);
});

test('an earlier snapshot that cannot be read is judged by its totals, and fails no backup', async () => {
  const { box, docs, first } = await started();
  for (const pack of await box.packs('tree')) rmSync(pack);
  for (let at = 0; at < 15; at++) rmSync(join(docs, `f${at}`));
  const result = await box.take();
  expect(result.notes[0].message).toContain('only its totals');
  expect(result.guard?.snapshot).toBe(first);
  expect(await box.open((repository) => listSnapshots(repository)[0].pins[0].by)).toBe('guard');
  await box.expectRestores(result.snapshot);
});
