import { rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeTree, filesUnder, IN_MEMORY, Sandbox } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { connectTo, createBank, HALF_WRITTEN, namesIn, query, RAISE, totalOf } from './programs.js';

const REPLACE = { inPlace: true, overwrite: true };

async function backedUp(mode: string, sqlite = true) {
  const box = new Sandbox(IN_MEMORY);
  const path = createBank(join(box.source, 'bank'), mode);
  await box.backup({ sqlite });
  return { box, path };
}

const crashAfter = async (path: string, sql: string) => (await connectTo(path, sql)).crash();

test.each([
  ['a log beside the very same bytes', 'WAL', RAISE, () => {}],
  ['a hot journal', 'DELETE', `${RAISE}; ${HALF_WRITTEN}`, () => {}],
  ['a log with no database', 'WAL', RAISE, rmSync],
  ['a log beside an emptied database', 'WAL', RAISE, (path: string) => truncateSync(path)],
  [
    'a log beside a ruined database',
    'WAL',
    RAISE,
    (path: string) => writeFileSync(path, 'SQLite format 3\0'.repeat(64)),
  ],
])('%s is never replayed', async (_name, mode, sql, harm) => {
  for (const sqlite of [true, false]) {
    const { box, path } = await backedUp(mode, sqlite);
    await crashAfter(path, sql);
    harm(path);
    expect(await box.restore('latest', REPLACE)).toMatchObject({ files: 1, warnings: [] });
    expect(namesIn(box.source)).toEqual(['bank']);
    expect([query(path, 'PRAGMA integrity_check'), totalOf(path)]).toEqual(['ok', 10_000]);
  }
});

test('without --overwrite, and in a dry run, the old database keeps every commit', async () => {
  const { box, path } = await backedUp('WAL');
  await crashAfter(path, RAISE);
  const contents = () => describeTree(box.source, { metadata: false });
  const before = contents();
  expect(await box.restore('latest', { ...REPLACE, dryRun: true })).toMatchObject({ overwritten: 1, warnings: [] });
  expect((await box.restore('latest', { inPlace: true, delete: true })).warnings).toMatchObject([{ path }]);
  expect(contents()).toEqual(before);
});

test('without --overwrite, a log that has lost its database is set aside', async () => {
  const { box, path } = await backedUp('WAL');
  await crashAfter(path, RAISE);
  rmSync(path);
  const notices: string[] = [];
  await box.restore('latest', { inPlace: true }, { onNotice: (notice) => notices.push(notice) });
  expect(namesIn(box.source)).toEqual(['bank', expect.stringMatching(/^bank-wal\.old-/)]);
  expect(notices).toEqual([expect.stringContaining('bank-wal.old-')]);
  expect(totalOf(path)).toBe(10_000);
});

test.each(['WAL', 'DELETE'])('a %s database with an idle connection is left alone', async (mode) => {
  const { box, path } = await backedUp(mode);
  const program = await connectTo(path, RAISE);
  const { warnings } = await box.restore('latest', { ...REPLACE, delete: true });
  expect(warnings).toMatchObject([{ path, message: expect.stringMatching(/in use/) }]);
  await program.exec(RAISE);
  await program.crash();
  expect(totalOf(path)).toBe(10_200);
});

test('a raw group replaces a database as one, and is then found to be there', async () => {
  const box = new Sandbox(IN_MEMORY);
  const path = createBank(join(box.source, 'bank'), 'WAL');
  await crashAfter(path, RAISE);
  await box.backup({ sqlite: false });
  await crashAfter(path, `PRAGMA wal_checkpoint(TRUNCATE); ${RAISE}`);
  expect(await box.restore('latest', REPLACE)).toMatchObject({ files: 3, warnings: [] });
  expect(await box.restore('latest', REPLACE)).toMatchObject({ files: 0, unchanged: 3, warnings: [] });
  expect(totalOf(path)).toBe(10_100);
});

test('the old database is untouched when the new one cannot be read', async () => {
  const { box, path } = await backedUp('WAL');
  await crashAfter(path, RAISE);
  const packs = filesUnder(join(box.location, 'packs')).map((name) => join(box.location, 'packs', name));
  rmSync(packs.find((pack) => statSync(pack).size > 50_000)!);
  expect((await box.restore('latest', REPLACE)).damaged).toEqual([path]);
  expect(namesIn(box.source)).toEqual(['bank', 'bank-shm', 'bank-wal']);
  expect(totalOf(path)).toBe(10_100);
});
