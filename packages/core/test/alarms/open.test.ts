import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { acknowledge, backupAndRotate, openAlarms, pin } from '@holdfast/core';
import { listSnapshots, shortId } from '@holdfast/repository';
import { filesUnder, Witness, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const rotating = (box, options = {}) =>
  box.open((repository) =>
    backupAndRotate(repository, { name: 'docs', sources: [box.source], threads: 1, keep: { last: 1 }, ...options }),
  );
const messages = ({ warnings }) => warnings.map(({ message }) => message);

async function alarmed() {
  const box = new Witness();
  writeTree(box.source, { a: '1' });
  const good = (await rotating(box)).snapshot;
  rmSync(join(box.source, 'a'));
  return { box, good, raised: await rotating(box) };
}

test('an alarm stays open when the files are back, on every machine, and only for its own set', async () => {
  const { box, good, raised } = await alarmed();
  const [{ host, time }] = await box.open(listSnapshots);
  const reason = `The source ${box.source} has become empty.`;
  expect(raised.alarms).toEqual([{ name: 'docs', host, reason, since: expect.any(String), good: { id: good, time } }]);
  writeTree(box.source, { a: '1' });
  box.loseCatalog();
  const later = await rotating(box);
  expect(later.alarms).toEqual(raised.alarms);
  expect(messages(later)).toEqual([expect.stringContaining(`holdfast acknowledge ${shortId(good)}`)]);
  expect(await rotating(box, { name: 'other' })).toMatchObject({ alarms: [], warnings: [] });
  expect(await box.open((repository) => openAlarms(repository, { host: 'elsewhere' }))).toEqual([]);
});

test('acknowledging on another machine closes the alarm, and keeps the good snapshot', async () => {
  const { box, good } = await alarmed();
  const elsewhere = { folders: new Witness().folders };
  expect(await box.open(acknowledge, elsewhere)).toMatchObject({
    acknowledged: [{ good: { id: good }, pinned: true }],
  });
  expect(await box.open(acknowledge, elsewhere)).toEqual({ acknowledged: [] });
  writeTree(box.source, { b: '2' });
  expect(await rotating(box)).toMatchObject({ alarms: [], warnings: [] });
  expect((await box.open(listSnapshots))[0]).toMatchObject({ id: good, pins: [{ by: 'user' }] });
});

test.each([false, true])("acknowledging with unpin removes no pin but the guard's (a user's: %s)", async (own) => {
  const { box, good } = await alarmed();
  if (own) await box.open((repository) => pin(repository, good));
  const { acknowledged } = await box.open((repository) => acknowledge(repository, { snapshot: good, unpin: true }));
  expect(acknowledged).toMatchObject([{ pinned: own }]);
  await rotating(box);
  expect((await box.ids()).includes(good)).toBe(own);
});

test('acknowledging the wrong set or snapshot is refused', async () => {
  const { box } = await alarmed();
  await box.open(async (repository) => {
    await expect(acknowledge(repository, { name: 'dosc' })).rejects.toThrow('no backup set');
    await expect(acknowledge(repository, { snapshot: 'latest' })).rejects.toThrow('not the good snapshot');
    expect(openAlarms(repository)).toHaveLength(1);
  });
});

test('a source that stays empty or missing keeps warning after the alarm is closed', async () => {
  const { box } = await alarmed();
  await box.open(acknowledge);
  const other = join(box.root, 'other');
  const never = join(box.root, 'never-filled');
  writeTree(other, { b: '2' });
  mkdirSync(never);
  const warned = async () => (await rotating(box, { sources: [box.source, other, never] })).warnings;
  const stillEmpty = [{ path: box.source, message: expect.stringContaining('still empty') }];
  for (let run = 0; run < 2; run++) expect(await warned()).toEqual(stillEmpty);
  rmSync(box.source, { recursive: true });
  expect(await warned()).toEqual([{ path: box.source, message: 'This source is missing.' }]);
  mkdirSync(box.source);
  expect(await warned()).toEqual(stillEmpty);
  writeTree(box.source, { a: '1' });
  expect(await warned()).toEqual([]);
});

test.each(['pins', 'snapshots'])('an alarm outlasts damage to %s/, and can be closed', async (folder) => {
  const { box, good, raised } = await alarmed();
  const name = filesUnder(join(box.location, folder)).find((file) => file.includes(good));
  writeFileSync(join(box.location, folder, name), '');
  box.loseCatalog();
  await box.open(async (repository) => {
    await repository.refresh();
    expect(openAlarms(repository)).toMatchObject([{ name: 'docs', reason: raised.guard.reason, good: { id: good } }]);
    await acknowledge(repository);
    expect(openAlarms(repository)).toEqual([]);
  });
});
