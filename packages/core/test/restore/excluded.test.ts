import * as fs from 'node:fs';
import { join } from 'node:path';
import { filesUnder, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const TAG = 'Signature: 8a477f597d28d172789f06886806bc55';
const MIRROR = { inPlace: true, overwrite: true, delete: true };
const STORED = {
  '.holdfastignore': '*.iso\n!wanted.iso',
  'a/.holdfastignore': '/local',
  'a/b/file': '',
  'cache/CACHEDIR.TAG': TAG,
  'shy/file': '',
};
const EXCLUDED = {
  'x.log': '',
  'a/b/x.log': '',
  'a/b/big.iso': '',
  'a/local': '',
  'build/out/x': '',
  'cache/blob': '',
  'shy/.holdfastignore': '.*',
  'shy/.secret': '',
};
const EXTRAS = { 'keep.log': '', 'a/b/local': '', 'a/b/wanted.iso': '', 'a/build/x': '', 'new/plain': '' };

async function backedUp() {
  const box = new Sandbox();
  writeTree(box.source, { ...STORED, ...EXCLUDED });
  await box.backup({ excludes: ['*.log', '!keep.log', '/build'], excludeCaches: true });
  writeTree(box.source, EXTRAS);
  return box;
}

const names = (...trees) => trees.flatMap(Object.keys).sort();

test('excluded files are deleted and counted, unless they are to be spared', async () => {
  const box = await backedUp();
  const later = { 'new/deep/x.log': '', 'new-cache/CACHEDIR.TAG': TAG, 'new-cache/blob': '' };
  writeTree(box.source, later);
  expect(await box.restore('latest', { ...MIRROR, spareExcluded: true })).toMatchObject({
    deletedExcluded: 0,
    warnings: [],
  });
  expect(filesUnder(box.source)).toEqual(names(STORED, EXCLUDED, later));
  const count = { deletedExcluded: names(EXCLUDED, later).length };
  expect(await box.restore('latest', { ...MIRROR, dryRun: true, compare: false })).toMatchObject(count);
  expect(await box.restore('latest', MIRROR)).toMatchObject(count);
  expect(filesUnder(box.source)).toEqual(names(STORED));
});

test('an ignore file counts as it was at backup and as it was before the restore', async () => {
  const box = await backedUp();
  const later = { '.holdfastignore': 'private', 'a/private': '' };
  writeTree(box.source, later);
  for (const name of ['a/.holdfastignore', 'cache/CACHEDIR.TAG']) fs.rmSync(join(box.source, name));
  await box.restore('latest', { ...MIRROR, spareExcluded: true });
  expect(filesUnder(box.source)).toEqual(names(STORED, EXCLUDED, { 'a/private': '' }));
});

test('the rules from above count for a folder that is restored elsewhere', async () => {
  const box = await backedUp();
  const to = join(box.root, 'out');
  writeTree(to, { 'b/x.log': '', 'b/big.iso': '', 'b/local': '' });
  await box.restore('latest', { to, paths: [join(box.source, 'a/b')], delete: true, spareExcluded: true });
  expect(filesUnder(to)).toEqual(['b/big.iso', 'b/file', 'b/x.log']);
});

test('a source inside an excluded folder has rules of its own', async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'vendor/other': '', 'vendor/ours/file': '', 'vendor/ours/tmp': '' });
  await box.backup({ sources: [box.source, join(box.source, 'vendor/ours')], excludes: ['vendor/', '/tmp'] });
  writeTree(box.source, { 'vendor/ours/extra': '' });
  await box.restore('latest', { ...MIRROR, spareExcluded: true });
  expect(filesUnder(box.source)).toEqual(['vendor/other', 'vendor/ours/file', 'vendor/ours/tmp']);
});
