import * as fs from 'node:fs';
import { join } from 'node:path';
import { describeTree, filesUnder, removeFolder, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

async function backedUp(tree) {
  const box = new Sandbox();
  writeTree(box.source, tree);
  await box.backup();
  return { box, before: describeTree(box.source), at: (path) => join(box.source, path) };
}

test('a file that differs is left alone unless overwriting is asked for', async () => {
  const { box, before, at } = await backedUp({
    same: 'same',
    edited: 'before',
    gone: seededBytes(1, 3e6),
    link: { link: 'same' },
  });
  fs.writeFileSync(at('edited'), 'after!');
  fs.rmSync(at('gone'));
  const careful = await box.restore('latest', { inPlace: true });
  expect(careful).toMatchObject({ files: 1, unchanged: 2, warnings: [{ path: at('edited') }] });
  expect(fs.readFileSync(at('edited'), 'utf8')).toBe('after!');
  fs.chmodSync(at('same'), 0o600);
  expect(await box.restore('latest', { inPlace: true, overwrite: true })).toMatchObject({
    files: 1,
    overwritten: 1,
    warnings: [],
  });
  expect(describeTree(box.source)).toEqual(before);
});

test.each([false, true])('what a link in the target points to is untouched (overwrite: %s)', async (overwrite) => {
  const { box, before, at } = await backedUp({ file: 'ours', 'folder/inner': 'ours' });
  const outside = join(box.root, 'outside');
  writeTree(outside, { victim: 'theirs', 'dir/inner': 'theirs' });
  const untouched = describeTree(outside);
  removeFolder(box.source);
  writeTree(box.source, { file: { link: join(outside, 'victim') }, folder: { link: join(outside, 'dir') } });
  const named = await box.restore('latest', { inPlace: true, overwrite, paths: [at('folder/inner')] });
  expect(named.warnings).toHaveLength(1);
  const { warnings } = await box.restore('latest', { inPlace: true, overwrite, delete: true });
  expect(describeTree(outside)).toEqual(untouched);
  expect(warnings).toHaveLength(overwrite ? 0 : 2);
  if (overwrite) expect(describeTree(box.source)).toEqual(before);
});

test('overwriting a file does not change its other hard links', async () => {
  const { box, at } = await backedUp({ file: 'old' });
  fs.writeFileSync(at('file'), 'new');
  fs.linkSync(at('file'), join(box.root, 'twin'));
  await box.restore('latest', { inPlace: true, overwrite: true });
  expect([at('file'), join(box.root, 'twin')].map((path) => fs.readFileSync(path, 'utf8'))).toEqual(['old', 'new']);
});

test('deleting removes extras only inside what is restored, and spares what is excluded', async () => {
  const { box, at } = await backedUp({ 'a/kept': '', 'b/kept': '' });
  writeTree(box.root, {
    'source/a/extra/deep': '',
    'source/a/extra/notes.log': '',
    'source/a/stray': '',
    'source/b/extra': '',
    sibling: '',
  });
  const options = { inPlace: true, delete: true, excludes: ['*.log'], paths: [at('a')] };
  const actions = [];
  const before = describeTree(box.source);
  await box.restore('latest', {
    ...options,
    dryRun: true,
    onAction: ({ action, path }) => action === 'delete' && actions.push(path),
  });
  expect(actions.sort()).toEqual([at('a/extra/deep'), at('a/stray')]);
  expect(describeTree(box.source)).toEqual(before);
  await box.restore('latest', options);
  expect(filesUnder(box.source)).toEqual(['a/extra/notes.log', 'a/kept', 'b/extra', 'b/kept']);
  await box.restore('latest', { inPlace: true, delete: true, paths: [] });
  expect([filesUnder(box.source), fs.existsSync(join(box.root, 'sibling'))]).toEqual([['a/kept', 'b/kept'], true]);
});

test('a folder with files in it gives way to a file only with delete', async () => {
  const { box, before, at } = await backedUp({ name: 'file' });
  fs.rmSync(at('name'));
  writeTree(box.source, { 'name/precious': 'x' });
  expect((await box.restore('latest', { inPlace: true, overwrite: true })).warnings).toHaveLength(1);
  expect(filesUnder(box.source)).toEqual(['name/precious']);
  await box.restore('latest', { inPlace: true, overwrite: true, delete: true });
  expect(describeTree(box.source)).toEqual(before);
});

test('whole paths are recreated without a PATH, and includes create only the folders that they need', async () => {
  const { box, at } = await backedUp({ 'a/x.txt': '', 'a/y.bin': '', 'b/z.bin': '', 'b/x.txt/': '', 'c/w.bin': '' });
  const to = join(box.root, 'out');
  await box.restore('latest', { paths: [], to, includes: ['*.txt'] });
  expect(Object.keys(describeTree(join(to, box.source)))).toEqual(['.', 'a', 'a/x.txt', 'b', 'b/x.txt']);
  await expect(box.restore('latest', { paths: [at('a/x.txt'), at('b/x.txt')] })).rejects.toMatchObject({
    code: 'usage',
  });
});
