import { readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { acknowledge, backupAndRotate } from '@holdfast/core';
import { listSnapshots } from '@holdfast/repository';
import { FakeClock, faulty, IN_MEMORY, numbered, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const DAY = 86_400_000;
const prose = (label) => `The minutes of meeting ${label} were read and approved.\n`.repeat(30);

/** A set that is backed up once a day, keeping two. */
function nightly(files = {}, defaults = {}) {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, files);
  const clock = new FakeClock('2025-03-01T02:00:00Z');
  const night = async (options = {}, { days = 1, ...extra } = {}) => {
    await clock.advance(days * DAY);
    const all = { name: 'set', sources: [box.source], threads: 1, keep: { last: 2 }, ...defaults, ...options };
    return box.open((repository) => backupAndRotate(repository, all), { clock, ...extra });
  };
  const pinned = async () => (await box.open(listSnapshots)).filter((one) => one.pinned).map(({ id }) => id);
  const encrypt = (name, to = `${name}.locked`) => {
    const { length } = readFileSync(join(box.source, name));
    rmSync(join(box.source, name));
    writeTree(box.source, { [to]: seededBytes(`cipher ${name}`, length) });
  };
  return { box, night, pinned, encrypt };
}

test('each source is judged on its own', async () => {
  const { box, night, encrypt } = nightly({ ...numbered(100, (at) => `a ${at}`, 'a/'), ...numbered(120, prose, 'b/') });
  const sources = ['a', 'b'].map((name) => join(box.source, name));
  const { snapshot } = await night({ sources });
  for (let at = 0; at < 100; at++) encrypt(`a/f${at}`);
  const reason = `100 of 100 files in ${sources[0]} have vanished or been rewritten.`;
  expect((await night({ sources })).guard).toEqual({ snapshot, reason });
});

test.each([
  ['at once', [1_300_000, 16, 16]],
  ['bit by bit', [100_000, 80_000, 60_000, 45_000]],
])('a dump that collapses %s keeps its good snapshot', async (_how, sizes) => {
  const { night, pinned } = nightly();
  const results = [];
  for (const size of sizes) {
    const stream = Readable.from([Buffer.alloc(size, `row ${results.length};`)]);
    results.push(await night({ sources: [], stdin: { name: 'db.sql', stream } }));
  }
  expect(await pinned()).toEqual([results[0].snapshot]);
  expect(results.at(-1).alarms).toMatchObject([{ reason: expect.stringContaining('The stream db.sql has shrunk') }]);
});

test('a truncated file that was most of its folder is an alarm, and a deleted one of half its size is none', async () => {
  const { box, night } = nightly({ dump: prose(1).repeat(40), film: prose(2).repeat(20), notes: prose(3).repeat(8) });
  await night();
  rmSync(join(box.source, 'film'));
  const { snapshot, warnings } = await night();
  expect(warnings).toEqual([]);
  truncateSync(join(box.source, 'dump'), 16);
  expect((await night()).guard).toEqual({ snapshot, reason: expect.stringContaining('has shrunk') });
});

test.each([
  ['encrypted and renamed', 2, 4, ({ encrypt }, name) => encrypt(name)],
  ['encrypted in place', 1, 6, ({ encrypt }, name) => encrypt(name, name)],
  ['encrypted under a random name', 2, 3, ({ encrypt }, name) => encrypt(name, `0${name}`)],
  ['deleted', 8, 4, ({ box }, name) => rmSync(join(box.source, name))],
  ['emptied', 6, 4, ({ box }, name) => truncateSync(join(box.source, name))],
])('files %s, %i a night, make one pin, on the snapshot from before the first', async (_how, step, nights, harm) => {
  const set = nightly(numbered(48, prose));
  const { snapshot } = await set.night();
  for (let night = 0; night < nights; night++) {
    for (let at = 0; at < step; at++) harm(set, `f${night * step + at}`);
    const { alarms } = await set.night({ keep: { last: 1 } });
    if (night === 0) expect(alarms).toEqual([]);
    if (night === 1) set.box.loseCatalog();
  }
  expect(await set.pinned()).toEqual([snapshot]);
  expect((await set.box.restore('latest')).notes[0].message).toContain(snapshot.slice(0, 8));
});

test('a baseline is let go once the loss has stopped, and never warns', async () => {
  const { box, night } = nightly(numbered(30, prose));
  const { snapshot } = await night();
  for (const name of ['f1', 'f2', 'f3']) rmSync(join(box.source, name));
  await night();
  const held = await night();
  expect(held.rotation.kept[0]).toMatchObject({ id: snapshot, reasons: ["guard's baseline"] });
  expect((await night({}, { days: 20 })).rotation.kept[0].id).toBe(snapshot);
  // The long pause was a jump in time, which keeps more for a week.
  const calm = await night({}, { days: 7 });
  expect([held.warnings, calm.warnings, calm.rotation.kept.length]).toEqual([[], [], 2]);
});

test('an edit among new photos is no alarm, and files that never compressed are not read back', async () => {
  const { box, night } = nightly(numbered(30, (at) => seededBytes(at, 9000)));
  await night();
  writeTree(box.source, { ...numbered(2, (at) => seededBytes(`edit ${at}`, 9000)), ...numbered(8, prose, 'text/') });
  const rig = faulty();
  expect((await night({ keep: undefined }, rig.options)).warnings).toEqual([]);
  expect(rig.storage.calls.filter(({ op, bytes }) => op === 'get' && bytes > 9000)).toEqual([]);
  const photos = numbered(10, (at) => seededBytes(`photo ${at}`, 90_000), 'photos/');
  writeTree(box.source, { ...photos, ...numbered(8, (at) => prose(`${at} again`), 'text/') });
  expect(await night()).toMatchObject({ warnings: [], rotation: { kept: { length: 2 } } });
});

test('a nightly dump that rewrites every file makes one pin, and is still guarded', async () => {
  const { box, night, pinned, encrypt } = nightly();
  const dump = (day) => {
    writeTree(
      box.source,
      numbered(25, (at) => prose(`${day} ${at}`)),
    );
    return night();
  };
  const { snapshot } = await dump(0);
  await dump(1);
  await dump(2);
  expect(await pinned()).toEqual([snapshot]);
  await box.open((repository) => acknowledge(repository, { unpin: true }));
  const usual = await dump(3);
  expect(usual).toMatchObject({ warnings: [], rotation: { kept: { length: 2 } } });
  for (let at = 0; at < 25; at++) encrypt(`f${at}`, `f${at}`);
  expect((await night()).guard).toEqual({
    snapshot: usual.snapshot,
    reason: expect.stringContaining('look encrypted'),
  });
});

test('an incident and its mending make one pin, and a later incident another', async () => {
  const { box, night, pinned, encrypt } = nightly(numbered(40, prose));
  const { snapshot } = await night();
  for (let at = 0; at < 25; at++) encrypt(`f${at}`, `f${at}`);
  await night();
  for (let at = 25; at < 40; at++) encrypt(`f${at}`, `f${at}`);
  expect((await night()).warnings[0].message).toContain('The loss goes on');
  writeTree(box.source, numbered(40, prose));
  const mended = await night();
  expect(await pinned()).toEqual([snapshot]);
  for (let at = 0; at < 30; at++) rmSync(join(box.source, `f${at}`));
  await night();
  expect(await pinned()).toEqual([snapshot, mended.snapshot]);
});

test('with the guard off, nothing is pinned or held', async () => {
  const { box, night } = nightly(numbered(25, prose), { guard: false, keep: { last: 1 } });
  await night();
  for (let at = 0; at < 25; at++) rmSync(join(box.source, `f${at}`));
  expect(await night()).toMatchObject({ warnings: [], alarms: [], rotation: { kept: { length: 1 } } });
});
