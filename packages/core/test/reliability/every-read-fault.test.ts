import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { check, copySnapshots, forget, pin, prune, repair, rotate } from '@holdfast/core';
import { listSnapshots } from '@holdfast/repository';
import { LocalStorage, listAll } from '@holdfast/storage';
import { foldersUnder } from '@holdfast/system';
import { faulty, flip, reused, seededBytes, settle, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { Archive, misreadEverywhere } from './read-sweep.js';

/**
 * A pinned snapshot, a spare one and the newest, with one pack that is dead and one that is half so. A stale listing lacks
 * the newest snapshot, and still has a forgotten one.
 */
const stocked = reused(async () => {
  const box = new Archive();
  const add = async (files, ...removed: string[]) => {
    for (const name of removed) rmSync(join(box.source, name));
    writeTree(box.source, files);
    await settle();
    return (await box.take()).snapshot;
  };
  const first = await add({ stays: seededBytes(0, 9000), sparse: seededBytes(1, 9000) });
  const pinned = await add({ pinned: seededBytes(2, 12_000) }, 'sparse');
  await box.open((repository) => pin(repository, pinned));
  const spare = await add({ spare: seededBytes(3, 9000) }, 'pinned');
  await box.cacheListing();
  const newest = await add({ newest: seededBytes(4, 30_000) }, 'spare');
  await box.open((repository) => forget(repository, [first]));
  return { box, pinned, spare, newest, all: [pinned, spare, newest] };
});

/** What a fault has made an operation write may do its harm only at the next prune, or on another machine. */
async function expectKept(box: Archive, snapshots: string[], wrote: boolean) {
  if (wrote) {
    await box.open(prune);
    box.loseCatalog();
  }
  await box.expectToRead(snapshots);
}

const pinsOf = (box: Archive) =>
  box.open((repository) => listSnapshots(repository).flatMap(({ id, pinned }) => (pinned ? [id] : [])));

test('a backup that misreads harms nothing, and its snapshot is whole', async () => {
  const { box, all } = await stocked();
  await box.open(prune);
  // The stale listing still shows the pack that held this.
  writeTree(box.source, { sparse: seededBytes(1, 9000), fresh: seededBytes(5, 9000) });
  await misreadEverywhere(
    box,
    (options) => box.take({ wait: 0 }, options),
    (result, wrote) => expectKept(box, result ? [...all, result.snapshot] : all, wrote),
  );
});

test('a backup does not rely on a pruned pack that its catalog and the listings all still show', async () => {
  const { box } = await stocked();
  const stale = await listAll(new LocalStorage(box.location), '');
  await box.open(prune, { folders: foldersUnder(join(box.root, 'other machine')) });
  writeTree(box.source, { sparse: seededBytes(1, 9000) });
  const rig = faulty((storage) => {
    for (const folder of ['packs/', 'index/'])
      storage.fail({ match: ({ op, key }) => op === 'list' && key === folder, stale, lasting: true });
  });
  await expect(box.take({}, rig.options)).rejects.toThrow('no snapshot was written');
  const { snapshot } = await box.take({}, rig.options);
  expect(rig.storage.fired.length).toBeGreaterThan(0);
  await expectKept(box, [snapshot], true);
});

test.each([
  ['a read of its ending fails, and the index is gone', 'index', { match: ({ op }) => op === 'get', answer: 'short' }],
  [
    'a listing leaves it out, and its ending is damaged',
    'ending',
    { match: ({ op }) => op === 'list', answer: 'empty' },
  ],
])('a new catalog learns what a pack holds after %s', async (_, harm, { match, answer }) => {
  const box = new Archive();
  writeTree(box.source, { file: seededBytes(1, 9000) });
  const { snapshot } = await box.take();
  if (harm === 'index') rmSync(box.objects('index')[0]);
  else flip(box.objects('packs')[0], -10);
  box.loseCatalog();
  const rig = faulty((storage) =>
    storage.fail({ match: (call) => call.key.startsWith('packs/') && match(call), answer }),
  );
  await box.open(() => {}, rig.options);
  expect(rig.storage.fired).toHaveLength(1);
  await box.expectToRead([snapshot]);
});

test('a prune that misreads harms nothing', async () => {
  const { box, all } = await stocked();
  await misreadEverywhere(
    box,
    (options) => box.open(prune, options),
    (_, wrote) => expectKept(box, all, wrote),
  );
});

test('a forget that misreads removes what it names if it says so, and nothing else', async () => {
  const { box, pinned, spare, newest } = await stocked();
  await misreadEverywhere(
    box,
    (options) => box.open((repository) => forget(repository, [spare], { prune: true }), options),
    async (result, wrote) => {
      if (result) expect(await box.ids()).not.toContain(spare);
      await expectKept(box, [pinned, newest], wrote);
    },
  );
});

test('a rotation that misreads keeps the newest snapshot, and the pinned one', async () => {
  const { box, pinned, newest } = await stocked();
  await misreadEverywhere(
    box,
    (options) => box.open((repository) => rotate(repository, { keep: { last: 1 }, prune: false }), options),
    () => box.expectToRead([pinned, newest]),
  );
});

test('a repair that misreads harms nothing, and the next one finishes its work', async () => {
  const { box, all, pinned } = await stocked();
  flip(box.objects('packs')[0], -10);
  // That is the newest pack's ending, and an older pack's index file, so every file still restores.
  flip(join(box.location, box.stale.find(({ key }) => key.startsWith('index/'))!.key));
  const run = (options = {}) => box.open((repository) => repair(repository, { threads: 1 }), options);
  await misreadEverywhere(box, run, async (_, wrote) => {
    await box.expectToRead(all);
    if (!wrote) return;
    expect((await run()).affected).toEqual([]);
    await expectKept(box, all, wrote);
    expect(await pinsOf(box)).toEqual([pinned]);
    expect((await box.check()).problems).toEqual([]);
  });
});

test.each([
  ['check', (repository) => check(repository, { readData: 100, threads: 1 })],
  ['repair', (repository) => repair(repository, { threads: 1 })],
])('a %s that misreads never calls a repository with a lost file whole', async (_, operation) => {
  const { box, pinned, spare, newest } = await stocked();
  const [pack] = (await box.packs('data')).filter((path) => path === box.objects('packs')[2]);
  flip(pack);
  await misreadEverywhere(
    box,
    (options) => box.open<{ ok: boolean }>(operation, options),
    async (result, wrote) => {
      expect(result?.ok).not.toBe(true);
      await box.expectToRead([spare, newest]);
      if (wrote) expect((await box.check()).affected).toEqual([{ snapshot: pinned, path: join(box.source, 'pinned') }]);
    },
  );
});

test.each(['source', 'destination'])('a copy that misreads its %s says what it has not copied', async (side) => {
  const { box, pinned, spare, newest } = await stocked();
  const there = { location: join(box.root, 'copy') };
  const copy = (from = {}, to = {}, snapshots: string[] = []) =>
    box.open(
      (source) =>
        box.open((destination) => copySnapshots(source, destination, { snapshots, wait: 0 }), { ...there, ...to }),
      from,
    );
  const earlier = [...(await copy({}, {}, [pinned])).copied];
  const stale = side === 'source' ? box.stale : await listAll(new LocalStorage(there.location), '');
  earlier.push(...(await copy({}, {}, [spare])).copied);
  await misreadEverywhere(
    box,
    (options) => (side === 'source' ? copy(options) : copy({}, options)),
    async (result) => {
      const copies = [...earlier, ...(result?.copied ?? [])];
      if (result?.damaged.length === 0) expect(copies.map(({ id }) => id)).toContain(newest);
      await box.expectToRead(
        copies.map(({ id, copy }) => [copy, id]),
        there,
      );
    },
    { stale, reset: box.checkpoint(there.location) },
  );
});
