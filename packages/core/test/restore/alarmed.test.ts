import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copySnapshots, forget, unpin } from '@holdfast/core';
import { commitSnapshot, Lease, listSnapshots, shortId } from '@holdfast/repository';
import { filesUnder, IN_MEMORY, numbered, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const DELETING = { inPlace: true, overwrite: true, delete: true };

/** A good snapshot, after which the source is an empty mount point until `mount` is called. */
async function unmounted() {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { a: '1', b: '2', 'c/d': '3' });
  const good = (await box.backup()).snapshot;
  const disk = join(box.root, 'disk');
  const unmount = () => {
    renameSync(box.source, disk);
    mkdirSync(box.source);
  };
  const mount = () => {
    rmSync(box.source, { recursive: true });
    renameSync(disk, box.source);
  };
  return { box, good, unmount, mount };
}

async function expectSpared(box, selector, good, extra = {}) {
  const before = filesUnder(box.source);
  const { deleted, warnings } = await box.restore(selector, DELETING, extra);
  expect(deleted).toBe(0);
  expect(filesUnder(box.source)).toEqual(expect.arrayContaining(before));
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(new RegExp(`^Nothing is deleted.*good snapshot from before is ${shortId(good)}`)),
  ]);
}

async function expectDeletes(box, selector = 'latest', stillOpen = undefined) {
  writeTree(box.source, { extra: 'x' });
  const notes = stillOpen
    ? [{ message: expect.stringMatching(`^An alarm has been open.* ${shortId(stillOpen)} `) }]
    : [];
  expect(await box.restore(selector, DELETING)).toMatchObject({ warnings: [], notes });
  expect(existsSync(join(box.source, 'extra'))).toBe(false);
}

/** Writes every snapshot again as a release that records no alarms would have, and keeps the pinned ones. */
function dropRecords(box) {
  return box.open(async (repository) => {
    for (const { id, pinned, pins: _pins, alarms: _alarms, ...record } of listSnapshots(repository)) {
      if (pinned) continue;
      await forget(repository, [id]);
      await using lease = await Lease.take(repository, { operation: 'backup' });
      await commitSnapshot(repository, record, { lease, epoch: repository.catalog.packs.epoch() });
    }
  });
}

test.each([
  ['recorded in them', async () => {}],
  ["known only from the guard's pin", dropRecords],
])('no snapshot of an unmounted source deletes anything, with the alarm %s', async (_how, prepare) => {
  const { box, good, unmount, mount } = await unmounted();
  unmount();
  await box.backup();
  await box.backup();
  writeTree(box.source, { stray: 'written into the mount point' });
  await box.backup();
  mount();
  await box.backup();
  await prepare(box);
  box.loseCatalog();
  for (const selector of ['latest~1', 'latest~2', 'latest~3']) await expectSpared(box, selector, good);
  expect(await box.restore('latest~2')).toMatchObject({
    warnings: [],
    notes: [{ message: expect.stringContaining(shortId(good)) }],
  });
  await expectDeletes(box, 'latest', good);
  await expectDeletes(box, good);
});

test("damage to the guard's pin does not close the alarm", async () => {
  const { box, good, unmount, mount } = await unmounted();
  unmount();
  await box.backup();
  const pins = join(box.location, 'pins');
  for (const name of filesUnder(pins)) writeFileSync(join(pins, name), '');
  box.loseCatalog();
  await box.backup();
  mount();
  await expectSpared(box, 'latest', good);
});

test('unpinning the good snapshot says that all is well', async () => {
  const { box, good, unmount } = await unmounted();
  unmount();
  await box.backup();
  await box.open((repository) => unpin(repository, good));
  await expectDeletes(box);
  await box.backup();
  expect(await box.open((repository) => listSnapshots(repository).at(-1).alarms)).toEqual([]);
});

test('a copy names the good snapshot by its own id, and holds the alarm even without it', async () => {
  const { box, good, unmount, mount } = await unmounted();
  const [early, late] = ['early', 'late'].map((name) => ({ location: join(box.root, name) }));
  const copy = (place) =>
    box.open((from) => box.open((to) => copySnapshots(from, to, { snapshots: ['latest'] }), place));
  const { copied } = await copy(early);
  unmount();
  await box.backup();
  mount();
  await copy(early);
  await copy(late);
  await expectSpared(box, 'latest', copied[0].copy, early);
  await expectSpared(box, 'latest', good, late);
});

test('once encrypted files are put back, the encrypted snapshot is not taken for the good one', async () => {
  const box = new Sandbox(IN_MEMORY);
  const write = (text) =>
    writeTree(
      box.source,
      numbered(20, (at) => `${text} ${at}`),
    );
  write('plain');
  const good = (await box.backup()).snapshot;
  write('encrypted');
  await box.backup();
  await expectSpared(box, 'latest', good);
  write('plain');
  await box.backup();
  await expectDeletes(box, 'latest', good);
  await dropRecords(box);
  await expectDeletes(box, 'latest', good);
});
