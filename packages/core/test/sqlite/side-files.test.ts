import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openSqlite } from '@holdfast/catalog';
import { diffWithDisk } from '@holdfast/core';
import { blankEntry, Claims, DATA_PACKING, Draft, encodeEntry, Flag, selectSnapshot } from '@holdfast/repository';
import { describeTree, IN_MEMORY, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { ScanContext } from '../../src/backup/scan/context.js';
import { scanPage } from '../../src/backup/scan/scan-page.js';
import { SharedState } from '../../src/backup/scan/shared-state.js';
import { listFolder } from '../../src/source/list-folder.js';
import { connectTo, createBank, namesIn, RAISE, totalOf } from './programs.js';

const contentsOf = (folder: string) => describeTree(folder, { metadata: false });

test('a database that was excluded keeps every later commit through a restore', async () => {
  for (const sqlite of [true, false]) {
    const box = new Sandbox(IN_MEMORY);
    writeTree(box.source, { notes: 'kept' });
    const path = createBank(join(box.source, 'bank.db'), 'WAL');
    const program = await connectTo(path, RAISE);
    // With the feature off, the snapshot holds the side files alone, as those of version 0.1 do.
    const { files } = await box.backup({ excludes: ['*.db'], sqlite });
    expect(files.new).toBe(sqlite ? 1 : 3);
    await box.open(async (repository) => {
      for await (const change of diffWithDisk(repository, selectSnapshot(repository, 'latest')))
        expect.fail(change.path);
    });
    await program.exec(`${RAISE}; ${RAISE}`);
    await program.crash();
    expect(totalOf(path)).toBe(10_300);
    const { warnings } = await box.restore('latest', { inPlace: true });
    expect(warnings.map(({ path }) => path)).toEqual(sqlite ? [] : [`${path}-shm`, `${path}-wal`]);
    expect(namesIn(box.source)).toEqual(['bank.db', 'notes']);
    expect(totalOf(path)).toBe(10_300);
    expect(namesIn((await box.restore()).folder)).toEqual(['notes']);
  }
});

/** Stands in for a database under encryption that leaves not even the side files' headers. */
function writeEncrypted(path: string, seed: number, suffixes: string[]) {
  writeFileSync(path, seededBytes(seed, 8192));
  for (const suffix of suffixes) writeFileSync(path + suffix, seededBytes(seed + 1, 4152));
}

const SELECTIONS = [
  [{}, true],
  [{ includes: ['*.db'] }, true],
  [{ excludes: ['*-wal'] }, true],
  [{ paths: ['app.db'] }, true],
  [{ paths: ['app.db-wal', 'app.db'] }, true],
  [{ excludes: ['*.db'] }, false],
  [{ includes: ['*-wal', '*-journal'] }, false],
  [{ paths: ['app.db-wal'] }, false],
] as const;

test.each([[[]], [['-wal', '-journal']]])(
  'an encrypted database with %j changes as one, or not at all',
  async (live) => {
    const box = new Sandbox(IN_MEMORY);
    const path = join(box.source, 'app.db');
    writeEncrypted(path, 1, ['-wal']);
    const stored = contentsOf(box.source);
    await box.backup();
    for (const [selection, selectsDatabase] of SELECTIONS) {
      for (const flags of [{ delete: true }, { overwrite: true, delete: true }]) {
        rmSync(box.source, { recursive: true });
        mkdirSync(box.source);
        writeEncrypted(path, 5, live);
        const before = contentsOf(box.source);
        const paths = 'paths' in selection ? selection.paths.map((name) => join(box.source, name)) : [box.source];
        const { warnings } = await box.restore('latest', { inPlace: true, ...selection, ...flags, paths });
        const replaced = selectsDatabase && 'overwrite' in flags;
        const after = Object.entries(contentsOf(box.source)).filter(([name]) => !name.includes('-journal.old-'));
        expect(Object.fromEntries(after), JSON.stringify([selection, flags])).toEqual(replaced ? stored : before);
        expect(warnings.length).toBe(replaced ? 0 : 1);
      }
    }
  },
);

test('side files that a snapshot holds beside a clean copy are not restored', async () => {
  const box = new Sandbox(IN_MEMORY);
  const path = createBank(join(box.source, 'bank'), 'WAL');
  const other = createBank(join(box.root, 'other'), 'WAL');
  await (await connectTo(other, RAISE)).crash();
  // What a backup by version 0.1 stored when it lost the race below.
  await box.open(async (repository) => {
    await using draft = await Draft.begin(repository, { operation: 'backup' });
    const entries = Object.entries({ bank: path, 'bank-shm': `${other}-shm`, 'bank-wal': `${other}-wal` }).map(
      ([name, from]) => {
        const bytes = readFileSync(from);
        const facts = { mode: 0o600, size: bytes.length, flags: from === path ? Flag.database : 0 };
        return encodeEntry({ ...blankEntry(name, 'file'), ...facts, content: draft.trees.addContent(bytes) });
      },
    );
    const refs = draft.trees.addContent(Buffer.concat(entries));
    const facts = { name: 'raced', time: '2026-01-01T00:00:00+00:00', sources: ['/'], files: 3, folders: 0, bytes: 0 };
    await draft.commit(await draft.settle({ ...facts, refs }));
  });
  for (const [at, paths] of [[], ['/bank'], ['/bank-wal', '/bank']].entries()) {
    const to = join(box.root, `to-${at}`);
    expect(await box.restore('latest', { paths, to })).toMatchObject({ files: 1, warnings: [] });
    expect(namesIn(to)).toEqual(['bank']);
    expect(totalOf(join(to, 'bank'))).toBe(10_000);
  }
  expect(await box.restore('latest', { paths: ['/bank-wal'] })).toMatchObject({ files: 0, warnings: [{}] });
});

test('files that only have such names are backed up, restored and deleted like any other', async () => {
  const box = new Sandbox(IN_MEMORY);
  const files = { travel: 'x'.repeat(512), 'travel-journal': 'Day one', 'sea-wal': seededBytes(1, 4096), '-shm': '' };
  writeTree(box.source, { ...files, 'diary/page': 'one', 'diary-journal': 'Dear diary' });
  const before = contentsOf(box.source);
  expect((await box.backup({ excludes: ['travel'] })).files.new).toBe(5);
  expect((await box.backup()).warnings).toEqual([]);
  expect(contentsOf((await box.restore()).folder)).toEqual(before);
  for (const name of ['travel-journal', 'sea-wal', '-shm', 'diary-journal']) rmSync(join(box.source, name));
  writeTree(box.source, { 'travel-wal': 'an extra' });
  const result = await box.restore('latest', { inPlace: true, delete: true, excludes: ['travel'] });
  expect(result).toMatchObject({ files: 4, deleted: 1, warnings: [] });
  expect(contentsOf(box.source)).toEqual(before);
});

test("replacing a database keeps a file that only has its journal's name", async () => {
  const box = new Sandbox(IN_MEMORY);
  const path = createBank(join(box.source, 'diary'), 'DELETE');
  await box.backup();
  openSqlite(path).exec(RAISE).close();
  writeFileSync(`${path}-journal`, 'Dear diary');
  await box.restore('latest', { inPlace: true, overwrite: true });
  expect(totalOf(path)).toBe(10_000);
  expect(readFileSync(join(box.source, namesIn(box.source)[1]!), 'utf8')).toBe('Dear diary');
});

test.each(['its side files are gone', 'it is still empty'])(
  'a database is stored with no ordinary file beside it, although just after the listing %s',
  async (moment) => {
    const box = new Sandbox(IN_MEMORY);
    const path = join(box.source, 'bank');
    const connect = () => openSqlite(path).exec(RAISE);
    const whole = createBank(join(box.root, 'whole'), 'WAL');
    copyFileSync(whole, path);
    let connection = connect();
    // Rules that are too long are reported between the listing and the next look, which is where the program acts.
    writeFileSync(join(box.source, '.holdfastignore'), Buffer.alloc(2 ** 20 + 1));
    await box.open((repository) => {
      const state = new SharedState();
      state.open(repository.master);
      const settings = {
        ...{ sources: [box.source], excludes: [], ownFolders: [], sqlite: true, trustCache: true, statSet: null },
        ...{ packing: DATA_PACKING.off, catalog: repository.catalog.path },
      };
      const context = new ScanContext({ settings, thread: 0, state: state.memory, claims: new Claims().memory });
      using _catalog = context.catalog;
      context.warn = () => {
        connection.close();
        expect(existsSync(`${path}-wal`)).toBe(false);
        if (moment === 'it is still empty') writeTree(box.source, { bank: '', 'bank-shm': '', 'bank-wal': '' });
      };
      const [job] = listFolder(context, { path: box.source, source: box.source, rules: ['.*'], device: 0n });
      expect(connection.open).toBe(false);
      copyFileSync(whole, path);
      connection = connect();
      const { files, gaps } = scanPage(context, job!);
      connection.close();
      const group = [path, `${path}-shm`, `${path}-wal`];
      expect(gaps).toMatchObject(group.map((path) => ({ kind: 'database', path, group })));
      expect(files).toBe(0);
    });
  },
);
