import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { backup, backupAndRotate, forget, pin, prune, rotate, unpin } from '@holdfast/core';
import { Lease, listSnapshots } from '@holdfast/repository';
import {
  describeTree,
  faulty,
  flip,
  numbered,
  reused,
  seededBytes,
  sizeUnder,
  Witness,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

const kB = 1000;

/** Three snapshots. Keeping only the last leaves one pack dead and one sparse. */
const aged = reused(async () => {
  const box = new Witness();
  writeTree(box.source, { stays: seededBytes('stays', 100 * kB) });
  for (let run = 0; run < 3; run++) {
    writeTree(box.source, { changes: seededBytes(run, 200 * kB) });
    await box.take();
  }
  return box;
});

test('ten backups that keep three leave three whole snapshots, in little more room than a fresh repository', async () => {
  const box = new Witness();
  const fresh = new Witness();
  const sources = [box.source];
  writeTree(
    box.source,
    numbered(40, (at) => seededBytes(at, 30 * kB)),
  );
  for (let run = 0; run < 10; run++) {
    for (let at = 0; at < 12; at++)
      writeTree(box.source, { [`f${(run * 7 + at * 3) % 40}`]: seededBytes(`${run} ${at}`, 30 * kB) });
    const { snapshot } = await box.open((repository) =>
      backupAndRotate(repository, { sources, threads: 1, keep: { last: 3 } }),
    );
    box.pictures.set(snapshot!, describeTree(box.source));
    if (run >= 7) await fresh.backup({ sources });
  }
  expect(await box.ids()).toEqual([...box.pictures.keys()].slice(7));
  box.loseCatalog();
  await box.expectWhole();
  expect(sizeUnder(box.location)).toBeLessThan(sizeUnder(fresh.location) * 1.1);
});

test('a dry run changes nothing, and foretells the real one', async () => {
  const box = await aged();
  const before = describeTree(box.location, { metadata: false });
  const size = sizeUnder(box.location);
  const dry = await box.open((repository) => rotate(repository, { keep: { last: 1 }, dryRun: true }));
  expect(describeTree(box.location, { metadata: false })).toEqual(before);
  const real = await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
  expect([dry.kept, dry.removed]).toEqual([real.kept, real.removed]);
  for (const { bytesFreed } of [dry, real]) expect(bytesFreed / (size - sizeUnder(box.location))).toBeCloseTo(1, 1);
  await box.expectWhole();
});

test('each set is rotated on its own, and a bad policy stops a backup before it starts', async () => {
  const box = new Witness();
  writeTree(box.source, { file: 'text' });
  for (const name of ['a', 'b', 'b', 'a']) await box.take({ name });
  await box.open(async (repository) => {
    const names = () => listSnapshots(repository).map(({ name }) => name);
    await expect(backupAndRotate(repository, { sources: [box.source], keep: { last: 0 } })).rejects.toThrow('keep no');
    await expect(rotate(repository, { keep: { last: 1 }, name: 'c' })).rejects.toThrow('no backup set');
    await rotate(repository, { keep: { last: 1 }, name: 'a' });
    expect(names()).toEqual(['b', 'b', 'a']);
    await rotate(repository, { keep: { last: 1 } });
    expect(names()).toEqual(['b', 'a']);
  });
});

test('a pin holds against forget and rotate, even when it is damaged or placed in the middle of a rotation', async () => {
  const box = await aged();
  const [first, second, third] = await box.ids();
  await box.open((repository) => pin(repository, first, { reason: 'taxes' }));
  flip(box.objects('pins')[0]);
  await expect(box.open((repository) => forget(repository, [second, first]))).rejects.toThrow('is pinned');
  let listings = 0;
  const rig = faulty((storage) => {
    storage.beforeCall = ({ op, key }) =>
      op === 'list' && key === 'pins/' && ++listings === 3 && box.open((repository) => pin(repository, second));
  });
  const { kept } = await box.open((repository) => rotate(repository, { keep: { last: 1 } }), rig.options);
  expect(kept).toHaveLength(3);
  await box.open(async (repository) => {
    expect((await unpin(repository, first)).changed).toBe(true);
    await forget(repository, [first]);
  });
  expect(await box.ids()).toEqual([second, third]);
});

test('an unreadable snapshot counts for no rule, and stops the prune until it is forgotten', async () => {
  const box = await aged();
  const [, second, third] = await box.ids();
  flip(join(box.location, 'snapshots', third));
  const packs = box.objects('packs');
  const result = await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
  expect(result.kept.map(({ id }) => id)).toEqual([second]);
  expect(result.pruneSkipped?.code).toBe('damaged');
  expect(box.objects('packs')).toEqual(packs);
  const { bytesFreed } = await box.open((repository) => forget(repository, [third.slice(0, 8)], { prune: true }));
  expect(bytesFreed).toBeGreaterThan(400 * kB);
  await box.expectWhole();
});

test('a snapshot that has lost data does not push out the last whole one', async () => {
  const box = await aged();
  const [, second, third] = await box.ids();
  rmSync((await box.packs('data'))[2]);
  const { kept } = await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
  expect(kept).toMatchObject([{ id: second, reasons: ['newest undamaged'] }, { id: third }]);
  await box.expectRestores(second);
});

test('prune refuses while a folder cannot be read', async () => {
  const box = await aged();
  rmSync((await box.packs('tree'))[1]);
  await expect(box.open(prune)).rejects.toMatchObject({ code: 'damaged' });
});

test('beside another backup, rotation forgets and leaves the prune', async () => {
  const box = await aged();
  await box.open(async (other) => {
    await using _lease = await Lease.take(other, { operation: 'backup' });
    const { rotation, warnings } = await box.open((repository) =>
      backupAndRotate(repository, { sources: [box.source], threads: 1, wait: 0, keep: { last: 1 } }),
    );
    expect([rotation?.removed.length, rotation?.pruneSkipped?.code, warnings]).toEqual([3, 'busy', []]);
  });
  expect((await box.open(prune)).bytesFreed).toBeGreaterThan(400 * kB);
});

test('rotate frees space on a destination that is completely full', async () => {
  const box = await aged();
  const full = sizeUnder(box.location);
  const rig = faulty((storage) => {
    storage.quota = full - 2 * kB;
  });
  const { warnings } = await box.open((repository) => rotate(repository, { keep: { last: 1 } }), rig.options);
  expect(rig.storage.fired.length).toBeGreaterThan(0);
  expect(warnings).toEqual([]);
  expect(sizeUnder(box.location)).toBeLessThan(full - 390 * kB);
  await box.expectWhole();
});

test('with no room to repack, prune says so and loses nothing', async () => {
  const box = await aged();
  await box.open((repository) => forget(repository, ['latest~2']));
  const rig = faulty((storage) => {
    storage.quota = sizeUnder(box.location) + 10 * kB;
  });
  expect((await box.open(prune, rig.options)).warnings[0].message).toContain('too full');
  await box.expectWhole();
});

test.each([0, 1])('of two copies of a chunk, prune keeps the good one when copy %i has rotted', async (rotten) => {
  const box = new Witness();
  writeTree(box.source, { file: seededBytes(1, 100 * kB) });
  await box.take();
  const [pack] = await box.packs('data');
  const bytes = readFileSync(pack);
  rmSync(pack);
  await box.take();
  writeFileSync(pack, bytes);
  flip((await box.packs('data'))[rotten]);
  await box.open(prune);
  for (const id of await box.ids()) await box.expectRestores(id);
  expect(await box.packs('data')).toHaveLength(1);
});

test('a sparse pack with a damaged block stays, and is reported', async () => {
  const box = await aged();
  const [sparse] = await box.packs('data');
  flip(sparse);
  const { warnings } = await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
  expect(warnings.map(({ message }) => message).join()).toContain('damaged');
  expect(await box.packs('data')).toContain(sparse);
});

test('repacking keeps the compression that the data was given', async () => {
  const words = (seed) => [...seededBytes(seed, 20 * kB)].map((byte) => `word${byte % 61} `).join('');
  const box = new Witness();
  const fresh = new Witness();
  writeTree(box.source, { stays: words(1), goes: words(2) });
  await box.take({ compression: 'max' });
  rmSync(join(box.source, 'goes'));
  await box.take({ compression: 'max' });
  await fresh.backup({ sources: [box.source], compression: 'max' });
  await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
  const size = async (of) => readFileSync((await of.packs('data'))[0]).length;
  expect(await size(box)).toBe(await size(fresh));
});

test('prune joins many tiny packs, and sweeps away unfinished files', async () => {
  const box = new Witness();
  const unfinished = join(box.location, 'packs', '0', `${'0'.repeat(64)}.0123456789ab.partial`);
  await box.open(async (repository) => {
    for (let run = 0; run < 17; run++) {
      const stream = [seededBytes(run, 100)].values();
      await backup(repository, { sources: [], stdin: { name: 'dump', stream } });
    }
    writeTree('/', { [unfinished]: 'half a pack' });
    await prune(repository);
  });
  expect(box.objects('packs')).toHaveLength(2);
  expect((await box.check()).problems).toEqual([]);
});
