import * as fs from 'node:fs';
import { join } from 'node:path';
import { openSqlite } from '@holdfast/catalog';
import { textPatch } from '@holdfast/core';
import { selectSnapshot } from '@holdfast/repository';
import { Sandbox, seededBytes, settle, writeTree } from '@holdfast/testkit';
import { applyPatch } from 'diff';
import { expect, onTestFinished, test } from 'vitest';
import { diff } from './asking.js';

test('the disk and the next snapshot show the same changes', async () => {
  const box = new Sandbox();
  const at = (name: string) => join(box.source, name);
  const big = seededBytes(1, 6e6);
  writeTree(box.source, {
    ...{ big, 'big-moved': seededBytes(2, 6e6), 'big-touched': seededBytes(3, 6e6), empty: '', link: { link: 'a' } },
    ...{
      mode: 'm',
      'old/1': 'twin',
      'old/2': 'twin',
      same: 's',
      sneaky: 'aaaa',
      'turns/inner': 'i',
      zeros: Buffer.alloc(9e6),
    },
  });
  for (const name of ['big', 'sneaky']) fs.utimesSync(at(name), 1000, 1000);
  await settle();
  const { snapshot } = await box.backup();
  expect(await diff(box, snapshot)).toEqual([]);

  big[5e6] ^= 1;
  for (const name of ['empty', 'link', 'turns']) fs.rmSync(at(name), { recursive: true });
  fs.renameSync(at('old'), at('new'));
  fs.renameSync(at('big-moved'), at('new/big'));
  writeTree(box.source, { big, sneaky: 'aaab', empty2: '', link: { link: 'b' }, turns: 'file', 'new/0': 'twin' });
  for (const name of ['big', 'sneaky', 'big-touched', 'zeros']) fs.utimesSync(at(name), 1000, 1000);
  fs.chmodSync(at('mode'), 0o600);
  const expected = [
    ...['modified big', 'metadata big-touched', 'removed empty', 'added empty2', 'modified link', 'metadata mode'],
    ...['added new', 'added new/0', 'renamed old/1 -> new/1', 'renamed old/2 -> new/2', 'renamed big-moved -> new/big'],
    ...['removed old', 'modified sneaky', 'modified turns', 'removed turns/inner', 'metadata zeros'],
  ];
  expect(await diff(box, snapshot)).toEqual(expected);
  await box.backup();
  expect(await diff(box, snapshot, 'latest')).toEqual(expected);
  expect(await diff(box, snapshot)).toEqual(expected);
  for (const to of ['latest', undefined]) {
    expect(await diff(box, snapshot, to, { path: at('turns') })).toEqual(['modified turns', 'removed turns/inner']);
    expect(await diff(box, snapshot, to, { path: at('new/0') })).toEqual(['added new/0']);
    await expect(diff(box, snapshot, to, { path: at('nothing') })).rejects.toMatchObject({ code: 'not-found' });
  }
});

test('what the backup left out is not reported as added', async () => {
  const box = new Sandbox();
  const tag = 'Signature: 8a477f597d28d172789f06886806bc55';
  writeTree(box.source, {
    'a.log': 'x',
    'sub/.holdfastignore': 'tmp/',
    'sub/tmp/x': 'x',
    'c/CACHEDIR.TAG': tag,
    'c/x': 'x',
  });
  await box.backup({ excludes: ['*.log'], excludeCaches: true });
  writeTree(box.source, { 'b.log': 'x', 'sub/tmp/y': 'y', 'c/y': 'y', 'sub/new': 'n' });
  expect(await diff(box, 'latest')).toEqual(['added sub/new']);
});

test("a commit that is only in a database's log is a change, and its side files are not", async () => {
  const box = new Sandbox();
  const db = openSqlite(join(box.source, 'app.db'));
  db.exec('PRAGMA journal_mode = WAL; CREATE TABLE t (x)').close();
  await box.backup();
  const again = openSqlite(join(box.source, 'app.db'));
  onTestFinished(() => void again.close());
  again.exec('SELECT * FROM t');
  expect(await diff(box, 'latest')).toEqual([]);
  again.exec('INSERT INTO t VALUES (1)');
  expect(await diff(box, 'latest')).toEqual(['modified app.db']);
});

test('patches apply, and binary and huge files have none', async () => {
  const box = new Sandbox();
  const lines = (word: string) => Array.from({ length: 2000 }, (_, at) => `${word} ${at}\n`).join('');
  const texts = {
    edit: ['a\nb\nc\n', 'a\nB\nc'],
    crlf: ['a\r\nb\r\n', 'a\r\nc\r\n'],
    fill: ['', 'x'],
    wipe: ['x\n', ''],
    all: [lines('old'), lines('new')],
  };
  const side = (at: number) => Object.fromEntries(Object.entries(texts).map(([name, both]) => [name, both[at]]));
  writeTree(box.source, { ...side(0), binary: 'a\0', huge: 'x' });
  await box.backup();
  writeTree(box.source, { ...side(1), binary: 'b\0', huge: 'x'.repeat(9e6) });
  await box.open(async (repository) => {
    const snapshot = selectSnapshot(repository, 'latest');
    const patchOf = (name: string) =>
      textPatch(repository, { snapshot, path: join(box.source, name) }, { path: join(box.source, name) });
    for (const [name, [before, after]] of Object.entries(texts))
      expect(applyPatch(before, (await patchOf(name)).patch)).toBe(after);
    expect([await patchOf('binary'), await patchOf('huge')]).toEqual([{ kind: 'binary' }, { kind: 'too-large' }]);
  });
});
