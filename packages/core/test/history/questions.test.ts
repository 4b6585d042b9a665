import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { diskUsage, fileHistory, findFiles, queryCatalog, repositoryStats } from '@holdfast/core';
import { blankEntry, Draft, encodeEntry, selectSnapshot } from '@holdfast/repository';
import { IN_MEMORY, Sandbox, seededBytes, sizeUnder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { all, ask, relative } from './asking.js';

test('patterns', async () => {
  const box = new Sandbox(IN_MEMORY);
  const long = 'a'.repeat(200);
  const names = [
    'README',
    'doc/readme.md',
    'doc/old/x.JPG',
    'pic/a[1].png',
    'pic/a1.png',
    '100%_x',
    'Été',
    '.rc',
    'two\nlines',
    long,
  ];
  writeTree(box.source, Object.fromEntries(names.map((name) => [name, ''])));
  await box.backup();
  await ask(box, (repository) => {
    const find = (pattern: string) => findFiles(repository, { pattern }).files.map(({ path }) => relative(box, path));
    const cases = {
      readme: ['README', 'doc/readme.md'],
      READ: ['README'],
      doc: ['doc'],
      'doc/': ['doc'],
      'doc/old': ['doc/old', 'doc/old/x.JPG'],
      '*.{jpg,md}': ['doc/readme.md', 'doc/old/x.JPG'],
      'doc/*': ['doc/old', 'doc/readme.md'],
      'doc/**/*.*': ['doc/readme.md', 'doc/old/x.JPG'],
      [`${box.source}/*/a?.png`]: ['pic/a1.png'],
      '/doc/*': [],
      'a[1].png': ['pic/a1.png', 'pic/a[1].png'],
      'a[!0-9]*.png': ['pic/a[1].png'],
      '%_': ['100%_x'],
      été: ['Été'],
      '*rc': ['.rc'],
      'two*s': ['two\nlines'],
      "'; DROP TABLE packs; --": [],
      [`${'*a'.repeat(40)}*[b]`]: [],
      [`${'*a'.repeat(40)}`]: [long],
    };
    expect(Object.fromEntries(Object.keys(cases).map((pattern) => [pattern, find(pattern)]))).toEqual(cases);
    expect(() => find('')).toThrow('empty');
    expect(() => find('[z-a]')).toThrow('backwards');
    expect(() => find('{a,b}'.repeat(30))).toThrow('alternatives');
    expect(() => find('x'.repeat(5000))).toThrow('at most');
    expect(() => findFiles(repository, { pattern: 'a', limit: 0 })).toThrow('limit');
    expect(() => findFiles(repository, { pattern: 'a', after: 'junk' })).toThrow('not a place');
    expect(() => findFiles(repository, { pattern: 'a', name: 'nope' })).toThrow('no backup set');
  });
});

test('history gives each content once, by the time of its snapshot', async () => {
  const box = new Sandbox(IN_MEMORY);
  const file = join(box.source, 'f');
  const take = async (content: string, day: number) => {
    writeTree(box.source, { f: content });
    utimesSync(file, day, day);
    return (await box.backup({ time: `2024-03-0${day}` })).snapshot;
  };
  const ids = [
    await take('two', 3),
    await take('one', 1),
    await take('one', 2),
    await take('three', 5),
    await take('one', 4),
  ];
  await box.backup({ sources: [], stdin: { name: 'dump.sql', stream: Readable.from([Buffer.from('rows')]) } });
  await ask(box, (repository) => {
    expect(fileHistory(repository, file)).toMatchObject([
      { snapshot: ids[1], size: 3, snapshots: [ids[1], ids[2], ids[4]], current: false },
      { snapshot: ids[0], size: 3, current: false },
      { snapshot: ids[3], size: 5, current: true },
    ]);
    expect(fileHistory(repository, 'dump.sql')).toMatchObject([{ path: '/dump.sql', size: 4 }]);
    expect(() => fileHistory(repository, `${file}x`)).toThrow(`${file}x is in no snapshot`);
  });
});

test('du tells what is large and what grew, and stats what was saved', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, {
    'big/a': seededBytes(1, 90_000),
    'logs/a': 'x'.repeat(100),
    'logs/b': 'same',
    gone: '12345',
  });
  const first = await box.backup();
  rmSync(join(box.source, 'gone'));
  writeTree(box.source, { 'logs/a': 'y'.repeat(100), 'logs/new/c': 'z'.repeat(700) });
  await box.backup();
  await ask(box, (repository) => {
    const latest = selectSnapshot(repository, 'latest');
    expect(diskUsage(repository, latest)).toMatchObject({
      ...{ path: box.source, previous: first.snapshot, size: 90_804, files: 4, growth: 695, changed: 800, more: 0 },
      entries: [
        { name: 'big', size: 90_000, growth: 0, changed: 0 },
        { name: 'logs', size: 804, files: 3, growth: 700, changed: 800 },
        { name: 'gone', size: 0, files: 0, growth: -5 },
      ],
    });
    expect(diskUsage(repository, latest, { sort: 'growth', limit: 1 })).toMatchObject({
      entries: [{ name: 'logs' }],
      more: 2,
    });
    expect(diskUsage(repository, selectSnapshot(repository, 'latest~1'))).toMatchObject({
      previous: null,
      changed: 90_109,
    });
    expect(() => diskUsage(repository, latest, { path: join(box.source, 'gone') })).toThrow('is not in snapshot');
    const storedBytes = sizeUnder(join(box.location, 'packs'));
    expect(repositoryStats(repository)).toMatchObject({
      ...{ snapshots: 2, bytes: 180_913, storedBytes, savedBytes: 180_913 - storedBytes },
      sets: [{ snapshots: 2, bytes: 90_804 }],
      growth: [{ bytes: 90_109 }, { bytes: 90_804 }],
    });
  });
});

test('a snapshot from Windows answers in its own paths, in any letter case', async () => {
  const box = new Sandbox(IN_MEMORY);
  await box.open(async (repository) => {
    await using draft = await Draft.begin(repository, { operation: 'backup' });
    let entry = blankEntry('Notes.txt', 'file');
    for (const name of ['Users', 'C', ''])
      entry = { ...blankEntry(name, 'dir'), content: draft.trees.add(encodeEntry(entry)) };
    const facts = { name: 'pc', time: '2024-01-01T00:00:00Z', sources: ['/C/Users'], files: 1, folders: 1, bytes: 0 };
    await draft.commit(await draft.settle({ ...facts, platform: 'win32', refs: entry.content }));
  });
  await ask(box, async (repository) => {
    const path = 'C:\\Users\\Notes.txt';
    expect(findFiles(repository, { pattern: 'C:\\Users\\*.txt' }).files).toMatchObject([{ path }]);
    expect(fileHistory(repository, path.toLowerCase())).toMatchObject([{ path }]);
    for (const view of ['files', 'versions']) {
      const [batch] = await all(queryCatalog(repository, `SELECT path FROM ${view} ORDER BY path`));
      expect(batch.rows.flat()).toEqual(['C:\\', 'C:\\Users', path]);
    }
  });
});
