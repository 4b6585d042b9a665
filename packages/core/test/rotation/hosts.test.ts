import { rmSync } from 'node:fs';
import { adopt, backupAndRotate, findFiles, pin, rotate } from '@holdfast/core';
import { lineagesOf, listSnapshots } from '@holdfast/repository';
import { faulty, numbered, Witness, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('two hosts in one set are rotated, guarded and searched each on its own', async () => {
  const box = new Witness();
  const take = (host, keep?) => {
    rmSync(box.source, { recursive: true });
    writeTree(
      box.source,
      numbered(20, (at) => `${host} ${at}`, host),
    );
    return box.open((open) => backupAndRotate(open, { sources: [box.source], threads: 1, name: 'docs', host, keep }));
  };
  await take('desktop');
  await take('desktop');
  await take('laptop');
  const { warnings, notes, rotation } = await take('laptop', { last: 1 });
  expect([warnings, rotation?.removed.map(({ host }) => host)]).toEqual([[], ['laptop']]);
  expect(notes[0].message).toContain('holdfast adopt desktop -n docs');
  await box.open(async (repository) => {
    expect(findFiles(repository, { pattern: 'f1', deleted: true }).files).toEqual([]);
    expect(findFiles(repository, { pattern: 'desktopf1', host: 'laptop' }).files).toEqual([]);
    expect((await rotate(repository, { keep: { last: 1 }, preferHost: 'laptop' })).removed).toEqual([]);
    await expect(rotate(repository, { keep: { last: 1 }, host: 'typo' })).rejects.toThrow('from the host "typo"');
    await rotate(repository, { keep: { last: 1 } });
    expect(listSnapshots(repository).map(({ host }) => host)).toEqual(['desktop', 'laptop']);
  });
});

test('adoption renames a default set, keeps pins, and finishes after being cut short', async () => {
  const box = new Witness();
  writeTree(box.source, { file: 'text' });
  const old = await box.take({ host: 'old' });
  await box.open((repository) => pin(repository, old.snapshot, { reason: 'taxes' }));
  const { name, notes } = await box.take({ host: 'new' });
  expect([old.name, name]).toEqual([`old:${box.source}`, `new:${box.source}`]);
  expect(notes[0].message).toContain('holdfast adopt old');
  const names = { from: 'old', host: 'new' };
  const rig = faulty((storage) => {
    storage.beforeCall = ({ op, key }) => {
      if (op === 'delete' && key.includes('snapshots/')) throw new Error('cut short');
    };
  });
  await expect(box.open((repository) => adopt(repository, names), rig.options)).rejects.toThrow('cut short');
  const { adopted } = await box.open((repository) => adopt(repository, names));
  expect(await box.open((repository) => listSnapshots(repository))).toMatchObject([
    { id: adopted[0].id, name, host: 'new', pins: [{ reason: 'taxes' }] },
    { name, host: 'new' },
  ]);
  await box.expectRestores(adopted[0].id, box.pictures.get(old.snapshot));
  expect((await box.check()).problems).toEqual([]);
});

test('imported snapshots go with the one host that continues them', () => {
  const imported = { name: 'PC', host: 'PC', tags: ['backutil:2020-01-01-0000'] };
  const sizes = (...hosts) =>
    lineagesOf([imported, ...hosts.map((host) => ({ name: 'PC', host }))]).map((one) => [
      one.host,
      one.snapshots.length,
    ]);
  expect(sizes('a')).toEqual([['a', 2]]);
  expect(sizes('a', 'b')).toEqual([
    ['PC', 1],
    ['a', 1],
    ['b', 1],
  ]);
});
