import * as fs from 'node:fs';
import { join } from 'node:path';
import { describeTree, faulty, filesUnder, seededBytes, Witness, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const MIRROR = { inPlace: true, overwrite: true, delete: true };

async function backedUp(tree) {
  const box = new Witness();
  writeTree(box.source, tree);
  await box.backup();
  return { box, at: (path) => join(box.source, path) };
}

test.each([
  ['has another name', { renamed: 'good' }, MIRROR],
  ['lies in a folder of its name', { 'report/inside': 'good' }, MIRROR],
  ['lies beside a bad one that is kept', { report: 'bad', renamed: 'good' }, { ...MIRROR, overwrite: false }],
])("nothing is deleted when the snapshot's copy is damaged and the good one %s", async (_, tree, options) => {
  const { box, at } = await backedUp({ report: 'good' });
  for (const pack of await box.packs('data')) fs.writeFileSync(pack, Buffer.alloc(fs.statSync(pack).size));
  fs.rmSync(at('report'));
  writeTree(box.source, tree);
  const before = describeTree(box.source, { metadata: false });
  expect(await box.restore('latest', options)).toMatchObject({ deleted: 0, damaged: [at('report')] });
  expect(describeTree(box.source, { metadata: false })).toEqual(before);
});

/** More than one window's worth, so that the first folder is done long before the last file. */
const LONG = {
  'a/kept': 'x',
  ...Object.fromEntries(Array.from({ length: 1100 }, (_, at) => [`m/${at}`, 'x'])),
  'z/last': seededBytes(1, 600_000),
};

test.each(['fails', 'is interrupted'])('nothing is deleted by a restore that %s near its end', async (how) => {
  const { box, at } = await backedUp(LONG);
  fs.renameSync(at('z/last'), at('a/moved'));
  const stopper = new AbortController();
  const rig = faulty((storage) => {
    storage.beforeCall = ({ range }) => {
      if (!(range?.length > 500_000)) return;
      if (how === 'fails') throw new Error('The line is down');
      stopper.abort();
    };
  });
  await expect(box.restore('latest', { ...MIRROR, signal: stopper.signal }, rig.options)).rejects.toThrow(
    /down|Interrupted/,
  );
  expect(filesUnder(at('a'))).toEqual(['kept', 'moved']);
});

test('nothing is deleted through a link that takes the place of a folder, nor what is written meanwhile', async () => {
  const { box, at } = await backedUp({ 'a/kept': '', 'b/kept': '', 'c/kept': '' });
  writeTree(box.root, { 'source/a/extra': '', 'source/b/extra': '', 'source/c/extra': '', 'outside/extra': 'x' });
  const onAction = ({ action, path }) => {
    if (action !== 'delete' || path !== at('a/extra')) return;
    fs.renameSync(at('b'), join(box.root, 'b'));
    fs.symlinkSync(join(box.root, 'outside'), at('b'));
    // File times follow a coarse clock.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
    fs.writeFileSync(at('c/extra'), 'new work');
  };
  const { warnings } = await box.restore('latest', { ...MIRROR, onAction });
  expect(warnings.map(({ path }) => path)).toEqual(expect.arrayContaining([at('b'), at('c/extra')]));
  expect([filesUnder(join(box.root, 'outside')), filesUnder(at('c'))]).toEqual([['extra'], ['extra', 'kept']]);
});

test('a source that was missing is spared and named, inside a folder that goes', async () => {
  const box = new Witness();
  writeTree(box.source, { kept: '' });
  const missing = join(box.source, 'media/usb');
  await box.backup({ sources: [box.source, missing] });
  writeTree(box.source, { 'media/usb/photo': 'x', 'media/extra': '' });
  const { notes } = await box.restore('latest', MIRROR);
  expect(notes).toContainEqual({ path: missing, message: expect.stringContaining('Spared') });
  expect(filesUnder(box.source)).toEqual(['kept', 'media/usb/photo']);
});

test('folders give way to hard-linked files, and every folder ends with its own time', async () => {
  const box = new Witness();
  writeTree(box.source, { 'a/one': seededBytes(1, 3e6), 'b/kept': '' });
  fs.linkSync(join(box.source, 'a/one'), join(box.source, 'a/two'));
  await box.backup();
  const before = describeTree(box.source);
  for (const name of ['a/one', 'a/two']) fs.rmSync(join(box.source, name));
  writeTree(box.source, { 'a/one/x': '', 'a/two/y/z': '', 'b/extra': '' });
  expect(await box.restore('latest', MIRROR)).toMatchObject({ deleted: 4, warnings: [] });
  expect(describeTree(box.source)).toEqual(before);
});
