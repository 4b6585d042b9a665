import * as fs from 'node:fs';
import { join } from 'node:path';
import {
  describeTree,
  FaultyStorage,
  filesUnder,
  IN_MEMORY,
  removeFolder,
  Sandbox,
  seededBytes,
  settle,
  sizeUnder,
  sweepSize,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { isRacy, stampOf } from '../../src/source/stamp.js';

const MiB = 1024 * 1024;

async function backedUp(tree) {
  const box = new Sandbox();
  writeTree(box.source, tree);
  await settle();
  await box.backup();
  return box;
}

test('with nothing changed, no content is read and only a snapshot is stored', async () => {
  const box = await backedUp({ 'a/one': 'one', 'a/b/two': seededBytes(1, 3e6), link: { link: 'a' } });
  const before = sizeUnder(box.location);
  const result = await box.backup();
  expect(result).toMatchObject({ bytesRead: 0, files: { new: 0, changed: 0, unchanged: 3 } });
  expect(sizeUnder(box.location) - before).toBe(result.bytesStored);
  expect(result.bytesStored).toBeLessThan(1024);
  expect(await box.backup({ full: true })).toMatchObject({ bytesRead: 3e6 + 3, files: { unchanged: 3 } });
});

test('renamed and copied content is not stored again, and deletions are recorded', async () => {
  const box = await backedUp({ 'a/big': seededBytes(1, 4 * MiB + 1), gone: 'soon' });
  const before = describeTree(box.source);
  fs.renameSync(join(box.source, 'a'), join(box.source, 'b'));
  fs.copyFileSync(join(box.source, 'b/big'), join(box.source, 'copy'));
  fs.rmSync(join(box.source, 'gone'));
  expect((await box.backup()).bytesStored).toBeLessThan(8192);
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
  expect(describeTree((await box.restore('latest~1')).folder)).toEqual(before);
});

test('shifting a file that the threads share stores only its first chunks', async () => {
  const box = new Sandbox(IN_MEMORY);
  const content = seededBytes(7, sweepSize(72 * MiB + 1, 140 * MiB));
  writeTree(box.source, { big: content });
  await box.backup({ threads: 2 });
  fs.writeFileSync(join(box.source, 'big'), Buffer.concat([Buffer.of(1), content]));
  expect((await box.backup({ threads: 2 })).bytesStored).toBeLessThan(8 * MiB);
  expect(describeTree((await box.restore('latest', { threads: 2 })).folder)).toEqual(describeTree(box.source));
});

test('an edit that keeps the size and puts the old mtime back is stored', async () => {
  const box = new Sandbox();
  const path = join(box.source, 'file');
  for (const text of ['first', 'other']) {
    fs.writeFileSync(path, text);
    fs.utimesSync(path, 1e9, 1e9);
    await settle();
    await box.backup();
  }
  expect(fs.readFileSync(join((await box.restore()).folder, 'file'), 'utf8')).toBe('other');
});

test('a file stamped within a clock tick of its reading is read again next time', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'text' });
  // A whole second is what a FAT disk records, where a tick is two seconds.
  const coarse = Math.ceil(Date.now() / 1000) + 1;
  fs.utimesSync(join(box.source, 'file'), coarse, coarse);
  await settle();
  await box.backup();
  expect((await box.backup()).bytesRead).toBe(4);
  const at = (ms) => ({ mtimeNs: 5n, ctimeNs: BigInt(ms) * 1_000_000n + 1n });
  const now = Date.now();
  expect([isRacy(at(now - 5), now), isRacy(at(now - 500), now)]).toEqual([true, false]);
});

test('inode numbers beyond 2^53 are told apart', () => {
  const stamp = (ino) => stampOf({ size: 1n, mtimeNs: 1n, ctimeNs: 1n, nlink: 1n, dev: 1n, ino });
  expect(stamp(2n ** 63n + 1n)).not.toBe(stamp(2n ** 63n + 2n));
});

test.each(['kept', 'lost'])('an interrupted backup reuses its finished packs, with the catalog %s', async (catalog) => {
  const box = await new Sandbox(IN_MEMORY).init();
  writeTree(box.source, { big: seededBytes(3, 56 * MiB + 1) });
  const stopper = new AbortController();
  const wrapStorage = (inner) => {
    const storage = new FaultyStorage(inner);
    const put = storage.put.bind(storage);
    storage.put = (key, ...rest) => put(key, ...rest).then(() => void (key.startsWith('packs/') && stopper.abort()));
    return storage;
  };
  await expect(box.backup({ signal: stopper.signal }, { wrapStorage })).rejects.toMatchObject({ code: 'interrupted' });
  expect(filesUnder(box.location).filter((key) => /^(snapshots|locks)/.test(key))).toEqual([]);
  if (catalog === 'lost') box.loseCatalog();
  expect((await box.backup()).bytesStored).toBeLessThan(41 * MiB);
  box.loseCatalog();
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test('unchanged files are stored again when the repository has been rolled back under the catalog', async () => {
  const box = await backedUp({ old: 'old' });
  const earlier = join(box.root, 'earlier');
  fs.cpSync(box.location, earlier, { recursive: true, preserveTimestamps: true });
  writeTree(box.source, { recent: seededBytes(2, 1e6) });
  await settle();
  await box.backup();
  removeFolder(box.location);
  fs.renameSync(earlier, box.location);
  expect((await box.backup()).bytesRead).toBe(1e6);
  box.loseCatalog();
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test('index files are merged as snapshots pile up', async () => {
  const box = new Sandbox(IN_MEMORY);
  for (let round = 0; round < 27; round++)
    await box.backup({ sources: [], stdin: { name: 'dump', stream: [Buffer.from(`round ${round}`)] } });
  expect(filesUnder(join(box.location, 'index')).length).toBeLessThan(5);
  box.loseCatalog();
  const { folder } = await box.restore('latest~26', { paths: ['dump'] });
  expect(fs.readFileSync(folder, 'utf8')).toBe('round 0');
});

test('a dry run counts and writes nothing', async () => {
  const box = await backedUp({ a: 'a', b: 'b' });
  writeTree(box.source, { b: 'changed', 'c/d': 'new' });
  const before = describeTree(box.location);
  expect(await box.backup({ dryRun: true })).toMatchObject({
    snapshot: null,
    bytesRead: 10,
    files: { new: 1, changed: 1, unchanged: 1 },
  });
  expect(describeTree(box.location)).toEqual(before);
  expect((await box.backup()).files).toEqual({ new: 1, changed: 1, unchanged: 1 });
});
