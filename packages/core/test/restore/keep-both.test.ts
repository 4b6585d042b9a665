import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { Sandbox, writeTree } from '@holdfast/testkit';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';

const read = (...path) => fs.readFileSync(join(...path), 'utf8');
const BOTH = { inPlace: true, keepBoth: true };

test('what differs stays, and the stored version goes beside it once', async () => {
  const box = new Sandbox();
  const long = 'é'.repeat(126);
  const files = (text) => ({ 'a.txt': text, [`${long}1`]: text, [`${long}2`]: `${text}!`, same: 'same' });
  writeTree(box.source, { ...files('old'), 'was-folder/in': 'inner', 'was-file': 'file', link: { link: 'old' } });
  const { snapshot, time } = await box.backup();
  for (const name of ['was-folder', 'was-file', 'link']) fs.rmSync(join(box.source, name), { recursive: true });
  writeTree(box.source, { ...files('new'), 'was-folder': 'mine', 'was-file/in': 'mine', link: { link: 'new' } });
  const before = fs.readdirSync(box.source);
  expect((await box.restore('latest', { ...BOTH, dryRun: true })).keptBoth).toHaveLength(6);
  expect(fs.readdirSync(box.source)).toEqual(before);

  const { keptBoth, warnings, overwritten } = await box.restore('latest', BOTH);
  expect([keptBoth.length, warnings, overwritten]).toEqual([6, [], 0]);
  const copy = Object.fromEntries(keptBoth.map(({ path, restoredAs }) => [basename(path), restoredAs]));
  expect(basename(copy['a.txt'])).toBe(`a.restored-${time.slice(0, 10)}-${snapshot.slice(0, 8)}.txt`);
  expect(['a.txt', `${long}1`, `${long}2`, 'was-file'].map((name) => read(copy[name]))).toEqual([
    'old',
    'old',
    'old!',
    'file',
  ]);
  expect([read(copy['was-folder'], 'in'), fs.readlinkSync(copy.link)]).toEqual(['inner', 'old']);
  expect(['a.txt', 'was-folder', 'was-file/in'].map((name) => read(box.source, name))).toEqual(['new', 'mine', 'mine']);

  expect((await box.restore('latest', BOTH)).files).toBe(0);
  fs.writeFileSync(copy['a.txt'], 'edited');
  expect((await box.restore('latest', BOTH)).files).toBe(1);
  expect(read(copy['a.txt'])).toBe('edited');
  for (const other of ['overwrite', 'delete'])
    await expect(box.restore('latest', { ...BOTH, [other]: true })).rejects.toThrow('--keep-both');
});

test.each([true, false])('a live database keeps its log, and the copy its own (sqlite: %s)', async (sqlite) => {
  const box = new Sandbox();
  const live = new Database(join(box.source, 'app.db'));
  live.pragma('journal_mode = WAL');
  live.exec("CREATE TABLE t (v); INSERT INTO t VALUES ('stored')");
  await box.backup({ sqlite });
  live.exec("INSERT INTO t VALUES ('later')");
  const log = fs.readFileSync(join(box.source, 'app.db-wal'));
  const { keptBoth, warnings } = await box.restore('latest', BOTH);
  expect([keptBoth.length, warnings]).toEqual([1, []]);
  expect(fs.readFileSync(join(box.source, 'app.db-wal')).equals(log)).toBe(true);
  const copy = new Database(keptBoth[0].restoredAs);
  expect([copy, live].map((db) => db.prepare('SELECT v FROM t').pluck().all())).toEqual([
    ['stored'],
    ['stored', 'later'],
  ]);
  for (const db of [copy, live]) db.close();
});
