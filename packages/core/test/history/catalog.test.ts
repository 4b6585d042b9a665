import * as fs from 'node:fs';
import { join } from 'node:path';
import { openSqlite } from '@holdfast/catalog';
import {
  backUpCatalog,
  fileHistory,
  findFiles,
  listCatalogFiles,
  optimizeCatalog,
  queryCatalog,
  rebuildCatalog,
  unindexedSnapshots,
  updateHistory,
  withOffline,
} from '@holdfast/core';
import { type CatalogView, listSnapshots, packKey, selectSnapshot } from '@holdfast/repository';
import { filesUnder, IN_MEMORY, reused, Sandbox, sampled, seededBytes, sweepSize, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { all, ask, dropSnapshot } from './asking.js';

const everything = (view: CatalogView) => findFiles(view, { pattern: '*' }).files;
const catalogOf = (box: Sandbox) => box.open(({ catalog }) => catalog.path);
const count = ({ catalog }: CatalogView, table: string) =>
  catalog.connection.db.prepare(`SELECT count(*) FROM ${table}`).pluck().get();

const twoSnapshots = reused(async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, {
    ...Object.fromEntries(Array.from({ length: 150 }, (_, at) => [`d/${at}`, `${at}`])),
    'old/big': seededBytes(1, 5e6),
  });
  const first = (await box.backup()).snapshot;
  const path = await catalogOf(box);
  const early = fs.readFileSync(path);
  fs.rmSync(join(box.source, 'old'), { recursive: true });
  writeTree(box.source, { 'd/7': 'changed' });
  const second = (await box.backup()).snapshot;
  return { box, first, second, path, early, expected: await withOffline(box.options(), everything) };
});

test('a catalog that is rolled back, deleted, emptied or rebuilt gives the same answers', async () => {
  const { box, path, early, expected } = await twoSnapshots();
  expect(expected.filter(({ deleted }) => deleted).map(({ name }) => name)).toEqual(['old', 'big']);
  for (const harm of [
    () => fs.writeFileSync(path, early),
    () => box.loseCatalog(),
    () => fs.truncateSync(path),
    () => rebuildCatalog(box.options()),
  ]) {
    await harm();
    expect(await ask(box, everything)).toEqual(expected);
  }
  await expect(rebuildCatalog(box.options({ password: 'wrong' }))).rejects.toMatchObject({ code: 'wrong-password' });
  expect(await withOffline(box.options(), everything)).toEqual(expected);
});

test('whichever page is corrupt, the answer is right: rebuilt with a notice, or offline refused', async () => {
  const { box, path, expected } = await twoSnapshots();
  const good = fs.readFileSync(path);
  const rebuilt = [];
  const [first, ...others] = Array.from({ length: good.length / 4096 }, (_, page) => page * 4096);
  for (const at of [first, ...sampled(others, 10)]) {
    for (const suffix of ['-wal', '-shm']) fs.rmSync(path + suffix, { force: true });
    const bad = Buffer.from(good).fill(0xa5, at, at + 4096);
    fs.writeFileSync(path, bad);
    const offline = await withOffline(box.options(), everything).catch(({ message }) => message);
    expect(offline).toEqual(typeof offline === 'string' ? expect.stringContaining('catalog is corrupt') : expected);
    expect(fs.readFileSync(path).equals(bad)).toBe(true);
    const notices = [];
    expect(await ask(box, everything, { onNotice: (notice) => notices.push(notice) })).toEqual(expected);
    if (notices.length > 0) rebuilt.push(at);
    if (typeof offline === 'string') expect(notices.join()).toContain('rebuilt');
  }
  expect(rebuilt[0]).toBe(0);
  expect(rebuilt.length).toBeGreaterThan(sweepSize(1, 5));
});

test('corruption in the history fails no backup, and sql and optimize mend it', async () => {
  const { box, path } = await twoSnapshots();
  const corrupt = () => {
    const db = openSqlite(path);
    const page = db.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'history_versions'").pluck().get();
    const size = db.pragma('page_size', { simple: true });
    db.close();
    fs.writeFileSync(path, fs.readFileSync(path).fill(0, (page - 1) * size, page * size));
  };
  const notices = [];
  const listening = { onNotice: (notice) => notices.push(notice) };
  corrupt();
  writeTree(box.source, { third: '3' });
  const { snapshot } = await box.backup({}, listening);
  expect(notices).toEqual([expect.stringContaining('The snapshot is stored')]);
  expect(await ask(box, (view) => fileHistory(view, join(box.source, 'third')))).toMatchObject([{ snapshot }]);
  corrupt();
  const query = (view) => all(queryCatalog(view, "SELECT snapshot FROM files WHERE name = 'third'"));
  expect(await ask(box, query, listening)).toMatchObject([{ rows: [[snapshot]] }]);
  corrupt();
  await ask(box, optimizeCatalog, listening);
  expect(notices.slice(1)).toEqual(Array(2).fill(expect.stringContaining('rebuilt')));
});

test('a forgotten snapshot leaves the answers at once, and its rows later', async () => {
  const { box, first, second } = await twoSnapshots();
  dropSnapshot(box, first);
  const before = await box.open((view) => ({
    files: everything(view),
    rows: count(view, 'history_versions'),
    cuts: count(view, 'history_cuts'),
  }));
  expect(before.files.every(({ snapshots }) => snapshots.join() === second)).toBe(true);
  expect(before.cuts).toBe(1);
  await ask(box, (view) => {
    expect(everything(view)).toEqual(before.files);
    const held = [...listCatalogFiles(view, selectSnapshot(view, second), { path: '/', recursive: true })];
    expect([count(view, 'history_versions'), count(view, 'history_cuts')]).toEqual([held.length, 0]);
    expect(held.length).toBeLessThan(before.rows);
  });
  dropSnapshot(box, second);
  expect(
    await ask(box, (view) => ['versions', 'dirs', 'sets', 'snapshots'].map((table) => count(view, `history_${table}`))),
  ).toEqual([0, 0, 0, 0]);
});

test('a snapshot with damaged trees is left out, and the others answer', async () => {
  const { box, first, second } = await twoSnapshots();
  const pack = await box.open(({ catalog }) => catalog.packs.all().findLast(({ kind }) => kind === 'tree').id);
  fs.rmSync(join(box.location, packKey(pack)));
  box.loseCatalog();
  await box.open(async (repository) => {
    expect(await updateHistory(repository)).toEqual({ added: 1, damaged: [second] });
    expect(unindexedSnapshots(repository)).toEqual([second]);
    expect(fileHistory(repository, join(box.source, 'd/7'))).toMatchObject([{ snapshots: [first] }]);
    expect(() => [...listCatalogFiles(repository, selectSnapshot(repository, second))]).toThrow(
      expect.objectContaining({ code: 'damaged' }),
    );
  });
});

test('a copy of the catalog is private, whole and one file, and replaces nothing', async () => {
  const { box, path, expected } = await twoSnapshots();
  const folder = join(box.root, 'copies');
  const copy = join(folder, 'copy.db');
  await expect(box.open((view) => backUpCatalog(view, copy))).rejects.toThrow('Cannot write');
  fs.mkdirSync(folder);
  await expect(box.open((view) => backUpCatalog(view, copy, { signal: AbortSignal.abort() }))).rejects.toMatchObject({
    code: 'interrupted',
  });
  await box.open((view) => backUpCatalog(view, copy));
  await expect(box.open((view) => backUpCatalog(view, copy))).rejects.toThrow('already exists');
  expect([filesUnder(folder), fs.statSync(copy).mode & 0o777]).toEqual([['copy.db'], 0o600]);
  fs.copyFileSync(copy, path);
  expect(await withOffline(box.options(), everything)).toEqual(expected);
  expect(await box.open(listSnapshots)).toHaveLength(2);
});
