import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileHistory, findFiles, listCatalogFiles } from '@holdfast/core';
import { listFiles, listSnapshots } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { IN_MEMORY, Sandbox, seededBytes, sweepSize, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { all, ask, dropSnapshot } from './asking.js';

// Names that sort around "/", and bytes that are not UTF-8.
const NAMES = ['a', 'a.b', 'a0', 'B', '\xc3\xa9', '\xe9', '\xf0\x9f\x98\x80', '\xef\xbf\xbd', 'x\ny', '%'];

function edit(source: string, pick: (below: number) => number) {
  const names = Array.from({ length: 1 + pick(3) }, (_, depth) => NAMES[pick(depth === 0 ? 4 : NAMES.length)]);
  const at = (depth: number) => Buffer.from([source, ...names.slice(0, depth)].join('/'), 'latin1');
  for (let depth = 1; depth < names.length; depth++) {
    if (fs.lstatSync(at(depth), { throwIfNoEntry: false })?.isDirectory()) continue;
    fs.rmSync(at(depth), { force: true });
    fs.mkdirSync(at(depth));
  }
  const path = at(names.length);
  const action = pick(8);
  const stat = fs.lstatSync(path, { throwIfNoEntry: false });
  if (action < 2 && stat && !stat.isSymbolicLink()) return fs.chmodSync(path, 0o700 + pick(8));
  fs.rmSync(path, { recursive: true, force: true });
  if (action === 2) fs.mkdirSync(path);
  else if (action === 3) fs.symlinkSync(`target ${pick(2)}`, path);
  else if (action > 4) fs.writeFileSync(path, 'v'.repeat(pick(3)));
}

test.each(sweepSize([1], [1, 2]))(
  'answers agree with the trees through edits, forgetting and lost catalogs (seed %i)',
  async (seed) => {
    const box = new Sandbox(IN_MEMORY);
    const dice = seededBytes(seed, 10_000);
    let thrown = 0;
    const pick = (below: number) => dice[thrown++]! % below;
    const elsewhere = { folders: foldersUnder(join(box.root, 'other')) };
    writeTree(box.source, { keep: 'always' });
    let deletions = 0;
    for (let round = 0; round < 12; round++) {
      for (let edits = pick(12); edits > 0; edits--) edit(box.source, pick);
      const time = `2024-01-${10 + pick(20)}T10:${10 + round}Z`;
      await box.backup({ name: pick(4) ? 'main' : 'side', time }, pick(4) ? {} : elsewhere);
      const ids = fs.readdirSync(join(box.location, 'snapshots'));
      if (ids.length > 2 && pick(3) === 0) dropSnapshot(box, (await box.open(listSnapshots))[pick(ids.length)]!.id);
      if (round === 8) box.loseCatalog();

      await ask(box, async (repository) => {
        const snapshots = listSnapshots(repository);
        const expected = new Map();
        for (const snapshot of snapshots) {
          const files = await all(listFiles(repository, snapshot, { recursive: true }));
          expect([...listCatalogFiles(repository, snapshot, { recursive: true })]).toEqual(files);
          const deleted = snapshots.findLast(({ name }) => name === snapshot.name) !== snapshot;
          for (const file of files) {
            const holders = [...(expected.get(file.path)?.snapshots ?? []), snapshot.id];
            expected.set(file.path, {
              ...file,
              deleted,
              snapshot: snapshot.id,
              time: snapshot.time,
              snapshots: holders,
            });
          }
        }
        const found = [];
        let after: string | undefined;
        do {
          const page = findFiles(repository, { pattern: `${box.source}/**/*`, limit: 3, after });
          found.push(...page.files);
          after = page.next ?? undefined;
        } while (after);
        expect(found).toHaveLength(expected.size);
        expect(new Map(found.map((file) => [file.path, file]))).toEqual(expected);
        for (const { path, snapshots: holders, deleted } of found) {
          deletions += Number(deleted);
          expect(
            fileHistory(repository, path)
              .flatMap((version) => version.snapshots)
              .sort(),
          ).toEqual(holders.toSorted());
        }
      });
    }
    expect(deletions).toBeGreaterThan(0);
  },
);

test('a folder of several pages is merged, listed and searched whole', async () => {
  const box = new Sandbox(IN_MEMORY);
  const name = (at: number) => `wide/${String(at).padStart(4, '0')}`;
  writeTree(box.source, Object.fromEntries(Array.from({ length: 4500 }, (_, at) => [name(at), 'x'])));
  await box.backup();
  for (let at = 1990; at < 4100; at++) fs.rmSync(join(box.source, name(at)));
  writeTree(box.source, { [name(4499)]: 'changed', 'wide/1999+': 'new' });
  await box.backup();
  await ask(box, async (repository) => {
    for (const snapshot of listSnapshots(repository)) {
      const options = { recursive: true };
      expect([...listCatalogFiles(repository, snapshot, options)]).toEqual(
        await all(listFiles(repository, snapshot, options)),
      );
    }
    expect(findFiles(repository, { pattern: '*', deleted: true, limit: 5000 }).files).toHaveLength(2110);
  });
});
