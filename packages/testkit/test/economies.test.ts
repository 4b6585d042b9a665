import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { copyTree } from '../src/copy-tree.js';
import { describeTree, inTurn, reused, sampled, tempFolder, Witness, writeTree } from '../src/index.js';

test('a sweep has every case, and a sample is spread over them', () => {
  const cases = [1, 2, 3, 4, 5, 6, 7, 8, 9];
  vi.stubEnv('HOLDFAST_SWEEPS', '1');
  expect([sampled(cases, 3), inTurn(cases, 1)]).toEqual([cases, cases]);
  vi.stubEnv('HOLDFAST_SWEEPS', '');
  expect([sampled(cases, 3), sampled(cases, 20)]).toEqual([[3, 6, 9], cases]);
  expect([0, 1, 2].flatMap((row) => inTurn(cases, row, 3))).toEqual(cases);
});

test('a copied tree has the modes and times of its original, and nothing that was there before', () => {
  const [from, to] = [tempFolder(), tempFolder()];
  writeTree(from, { 'folder/file': 'text', 'empty/': '', blank: '', link: { link: 'nowhere' } });
  chmodSync(join(from, 'folder'), 0o750);
  copyTree(from, to);
  writeTree(to, { 'folder/file': 'TEXT', 'empty/stray': '', blank: 'filled' });
  copyTree(from, to);
  expect(describeTree(to)).toEqual(describeTree(from));
});

describe('a reused sandbox', () => {
  let builds = 0;
  const stocked = reused(async () => {
    builds++;
    const box = new Witness();
    writeTree(box.source, { 'folder/file': 'text' });
    await box.take();
    return box;
  });

  test.each([
    ['is built for the first test', 1, false],
    ['comes back as it was built', 1, true],
    ['is built again once its source was touched', 2, false],
  ])('%s', async (_, expected, touches) => {
    const box = await stocked();
    expect([builds, box.pictures.size]).toEqual([expected, 1]);
    expect(readdirSync(box.root).sort()).toEqual(['home', 'repo', 'source']);
    expect(await box.ids()).toEqual([...box.pictures.keys()]);
    const packs = box.objects('packs');
    await box.take();
    expect(box.objects('packs')).toEqual(packs);
    rmSync(box.home, { recursive: true });
    writeTree(box.root, { stray: '' });
    if (touches) writeTree(box.source, { 'folder/file': 'TEXT' });
  });
});
