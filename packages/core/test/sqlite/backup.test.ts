import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openSqlite } from '@holdfast/catalog';
import { describeTree, IN_MEMORY, Sandbox, seededBytes, settle, sweepSize, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import {
  connectTo,
  createBank,
  HALF_WRITTEN,
  namesIn,
  query,
  RAISE,
  scratchFiles,
  startProgram,
  totalOf,
} from './programs.js';

// Writers that never pause take all the cores, and on a busy machine one may be put to sleep with its lock held.
const PAUSE = sweepSize('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);', '');

const transfer = (accounts: number) => `
  const pick = () => 1 + Math.floor(Math.random() * ${accounts});
  db.exec('BEGIN IMMEDIATE; UPDATE accounts SET balance = balance - 7 WHERE id = ' + pick() +
    '; UPDATE accounts SET balance = balance + 7 WHERE id = ' + pick() + '; COMMIT');
  ${PAUSE}`;

test('backups under a constant writer in each journal mode all restore whole', async () => {
  const box = new Sandbox(IN_MEMORY);
  const modes = ['WAL', 'DELETE', 'TRUNCATE', 'PERSIST', 'MEMORY'];
  const names = [...modes, 'reconnecting'];
  const reconnecting = createBank(join(box.source, 'reconnecting'), 'WAL', 1000);
  const writers = await Promise.all([
    ...modes.map((mode) =>
      connectTo(createBank(join(box.source, mode), mode, 1000), `PRAGMA journal_mode = ${mode}`, transfer(1000)),
    ),
    startProgram('', `const db = new Database(${JSON.stringify(reconnecting)}); ${transfer(1000)} db.close();`),
  ]);
  const snapshots: string[] = [];
  const rounds = sweepSize(2, 10);
  for (let round = 0; round < rounds; round++) {
    const { warnings, snapshot } = await box.backup();
    expect(warnings).toEqual([]);
    snapshots.push(snapshot);
  }
  expect(writers.every((writer) => writer.isAlive())).toBe(true);
  await Promise.all(writers.map((writer) => writer.crash()));
  const states = new Set<string>();
  for (const snapshot of snapshots) {
    const { folder } = await box.restore(snapshot);
    expect(namesIn(folder)).toEqual(names.toSorted());
    for (const path of names.map((name) => join(folder, name))) {
      expect([query(path, 'PRAGMA integrity_check'), totalOf(path)]).toEqual(['ok', 100_000]);
      states.add(String(query(path, 'SELECT group_concat(balance) FROM accounts')));
    }
  }
  expect(states.size).toBeGreaterThan(sweepSize(names.length, 40));
  expect(scratchFiles(box)).toEqual([]);
});

const MEGABYTES = sweepSize(25, 100);

test(`ten scattered rows of a ${MEGABYTES} MB database store under 2 MB, idle or live`, async () => {
  const box = new Sandbox(IN_MEMORY);
  const path = createBank(join(box.source, 'bank'), 'WAL', MEGABYTES * 1000);
  expect(statSync(path).size).toBeGreaterThan(MEGABYTES * 1e6);
  await box.backup({ compression: 'off' });
  const change = `UPDATE accounts SET notes = randomblob(990) WHERE id % ${MEGABYTES * 100} = 1234`;
  openSqlite(path).exec(change).close();
  const idle = await box.backup();
  await connectTo(path, change);
  const live = await box.backup();
  for (const { files, bytesStored, warnings } of [idle, live]) {
    expect([files.changed, warnings]).toEqual([1, []]);
    expect(bytesStored).toBeLessThan(2e6);
  }
});

test('idle databases of any name restore byte for byte, and nothing appears beside them', async () => {
  const box = new Sandbox(IN_MEMORY);
  for (const mode of ['WAL', 'DELETE']) {
    createBank(join(box.source, `${mode} ?#%41`), mode);
    renameSync(createBank(join(box.source, 'x'), mode), Buffer.from(`${box.source}/${mode}\xe9 `, 'latin1'));
  }
  const before = describeTree(box.source);
  expect((await box.backup()).warnings).toEqual([]);
  expect(describeTree(box.source)).toEqual(before);
  expect(describeTree((await box.restore()).folder)).toEqual(before);
  expect((await box.backup()).bytesRead).toBe(0);
});

test('commits that are only in the log count as a change, and the source is not altered', async () => {
  const box = new Sandbox(IN_MEMORY);
  const path = createBank(join(box.source, 'bank'), 'WAL');
  chmodSync(path, 0o640);
  const program = await connectTo(path, RAISE);
  await settle();
  const before = describeTree(box.source);
  await box.backup({ excludes: ['*-wal'] });
  expect(describeTree(box.source)).toEqual(before);
  expect(await box.backup()).toMatchObject({ bytesRead: 0, files: { unchanged: 1, new: 0 } });
  await program.exec(RAISE);
  expect((await box.backup()).files.changed).toBe(1);
  const { folder } = await box.restore();
  expect(namesIn(folder)).toEqual(['bank']);
  expect(statSync(join(folder, 'bank')).mode & 0o777).toBe(0o640);
  expect(totalOf(join(folder, 'bank'))).toBe(10_200);
});

test('what a crash left is recovered in the copy and not in the source', async () => {
  const box = new Sandbox(IN_MEMORY);
  const crashes = [
    ['log', 'WAL', RAISE],
    ['log alone', 'WAL', RAISE],
    ['hot', 'DELETE', `${RAISE}; ${HALF_WRITTEN}`],
  ] as const;
  for (const [name, mode, sql] of crashes)
    await (await connectTo(createBank(join(box.source, name), mode), sql)).crash();
  rmSync(join(box.source, 'log alone-shm'));
  const before = describeTree(box.source);
  expect(Object.keys(before)).toContain('hot-journal');
  expect((await box.backup()).warnings).toEqual([]);
  expect(describeTree(box.source)).toEqual(before);
  const { folder } = await box.restore();
  expect(namesIn(folder)).toEqual(['hot', 'log', 'log alone']);
  expect(namesIn(folder).map((name) => totalOf(join(folder, name)))).toEqual([10_100, 10_100, 10_100]);
});

test.each([[['bank']], [['bank', 'bank-shm', 'bank-wal']], [['link']]])('sources %j follow the log', async (names) => {
  const box = new Sandbox(IN_MEMORY);
  const program = await connectTo(createBank(join(box.source, 'bank'), 'WAL'), RAISE);
  symlinkSync('bank', join(box.source, 'link'));
  const sources = names.map((name) => join(box.source, name));
  await settle();
  await box.backup({ sources });
  await program.exec(RAISE);
  await box.backup({ sources });
  const { folder } = await box.restore();
  expect(namesIn(folder)).toEqual([names[0]]);
  expect(totalOf(join(folder, names[0]!))).toBe(10_200);
});

test('locked databases are stored raw with a warning, and restore together', async () => {
  const box = new Sandbox(IN_MEMORY);
  const browser = createBank(join(box.source, 'browser'), 'WAL');
  await connectTo(browser, `PRAGMA locking_mode = EXCLUSIVE; ${RAISE}`);
  // With its journal in memory, only the lock tells that this file is half written.
  const memory = createBank(join(box.source, 'memory'), 'DELETE');
  await connectTo(memory, `PRAGMA journal_mode = MEMORY; ${HALF_WRITTEN}`);
  const { warnings } = await box.backup();
  expect(warnings.map(({ path }) => path).sort()).toEqual([browser, memory]);
  expect(warnings[0]!.message).toMatch(/keeps it locked/);
  const { folder } = await box.restore('latest', { paths: [browser] });
  expect(namesIn(join(folder, '..'))).toEqual(['browser', 'browser-wal']);
  expect(totalOf(folder)).toBe(10_100);
});

test('look-alikes lose nothing, and are reported each time', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeFileSync(join(box.source, 'fake'), Buffer.concat([Buffer.from('SQLite format 3\0'), seededBytes(1, 5000)]));
  createBank(join(box.source, 'diary'), 'DELETE');
  writeTree(box.source, { 'diary-journal': 'Dear diary', 'diary-wal/inside': 'a folder' });
  await settle();
  await box.backup();
  const { warnings } = await box.backup();
  expect(warnings.map(({ path }) => path).sort()).toEqual([join(box.source, 'diary'), join(box.source, 'fake')]);
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test('with no scratch space, or with the feature off, the files are stored as they are', async () => {
  const box = new Sandbox(IN_MEMORY);
  await connectTo(createBank(join(box.source, 'bank'), 'WAL'), RAISE);
  const cache = await box.open((repository) => repository.cacheFolder);
  mkdirSync(cache, { recursive: true });
  writeFileSync(join(cache, 'scratch'), '');
  expect((await box.backup()).warnings).toMatchObject([{ message: expect.stringMatching(/no scratch space/) }]);
  expect((await box.backup({ sqlite: false })).warnings).toEqual([]);
  for (const selector of ['latest~1', 'latest']) {
    const { folder } = await box.restore(selector);
    expect(readFileSync(join(folder, 'bank-wal'))).toEqual(readFileSync(join(box.source, 'bank-wal')));
    expect(totalOf(join(folder, 'bank'))).toBe(10_100);
  }
});

test('turning the feature off or on is not hidden by what the last backup saw', async () => {
  const box = new Sandbox(IN_MEMORY);
  await connectTo(createBank(join(box.source, 'bank'), 'WAL'), RAISE);
  await settle();
  for (const sqlite of [true, false, true]) {
    await box.backup({ sqlite });
    const { folder } = await box.restore();
    expect(namesIn(folder)).toHaveLength(sqlite ? 1 : 3);
    expect(totalOf(join(folder, 'bank'))).toBe(10_100);
  }
});
