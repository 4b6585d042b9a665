import { rmSync } from 'node:fs';
import { acknowledge, adopt, backupAndRotate, openAlarms } from '@holdfast/core';
import { listSnapshots, shortId } from '@holdfast/repository';
import { IN_MEMORY, numbered, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const prose = (label) => `The minutes of meeting ${label} were read and approved.\n`.repeat(30);
const CLEAN = numbered(24, prose);
const LOCKED = Object.fromEntries(Object.keys(CLEAN).map((name) => [`${name}.locked`, seededBytes(name, 1600)]));

function folder() {
  const box = new Sandbox(IN_MEMORY);
  const take = (files, options = {}) => {
    rmSync(box.source, { recursive: true, force: true });
    writeTree(box.source, files);
    return box.open((open) => backupAndRotate(open, { name: 'set', sources: [box.source], threads: 1, ...options }));
  };
  const pinned = async () => (await box.open(listSnapshots)).filter((one) => one.pinned).map(({ id }) => id);
  return { box, take, pinned };
}

test.each([
  ['open', false],
  ['open', true],
  ['acknowledged', false],
  ['acknowledged', true],
])('cleaning up under an %s alarm never pins the encrypted files (emptied first: %s)', async (state, emptied) => {
  const { box, take, pinned } = folder();
  const { snapshot } = await take(CLEAN);
  await take(LOCKED);
  if (state === 'acknowledged') await box.open(acknowledge);
  await take(LOCKED);
  if (emptied) expect((await take({ note: 'Pay up.' })).warnings[0].message).toContain('The loss goes on');
  expect((await take(CLEAN)).guard).toBeUndefined();
  expect(await pinned()).toEqual([snapshot]);
  const clean = await take(CLEAN);
  expect((await take(LOCKED)).guard.snapshot).toBe(clean.snapshot);
});

test('work that goes when the earlier files are put back is kept, without being called good', async () => {
  const { box, take, pinned } = folder();
  const { snapshot } = await take(CLEAN);
  const work = await take(numbered(60, (at) => `work ${at}`, 'new/'));
  const { notes } = await take(CLEAN, { keep: { last: 1 } });
  expect(notes[0].message).toContain(`unpin ${shortId(work.snapshot)}`);
  expect(await pinned()).toEqual([snapshot, work.snapshot]);
  expect(await box.open(openAlarms)).toMatchObject([{ good: { id: snapshot } }]);
});

test('real harm under an open false alarm raises another, and only the first names a good snapshot', async () => {
  const { box, take } = folder();
  const { snapshot } = await take(CLEAN);
  const rewritten = numbered(24, (at) => prose(`${at} again`));
  await take(rewritten);
  const last = await take(rewritten);
  expect((await take(LOCKED)).guard.snapshot).toBe(last.snapshot);
  const said = (await box.restore('latest')).notes.map(({ message }) => message).join(' ');
  expect(said).toContain(`good snapshot from before is ${shortId(snapshot)}`);
  expect(said).not.toContain(`good snapshot from before is ${shortId(last.snapshot)}`);
});

test('an alarm after a new exclude says how to go on', async () => {
  const { box, take } = folder();
  const files = { kept: 'text', ...numbered(24, prose, 'big/') };
  await take(files);
  expect((await take(files, { excludes: ['big'] })).guard.reason).toContain('acknowledge the alarm with --unpin');
  await box.open((open) => acknowledge(open, { unpin: true }));
  const next = await take(files, { excludes: ['big'], keep: { last: 1 } });
  expect(next).toMatchObject({ warnings: [], rotation: { kept: { length: 1 } } });
});

test("a snapshot with no verdict is not judged by another host's alarm", async () => {
  const { box, take } = folder();
  await take(CLEAN, { host: 'desktop' });
  await take(LOCKED, { host: 'desktop' });
  await take({ own: 'text' }, { host: 'laptop' });
  await take({ own: 'text' }, { host: 'laptop' });
  expect((await box.open(listSnapshots)).at(-1).alarms).toEqual([]);
  expect((await box.restore('latest~1')).notes).toEqual([]);
});

test.each([
  ['harmed', LOCKED, 1],
  ['whole', CLEAN, 0],
])('adoption judges the first snapshot under the new name: %s', async (_how, files, alarms) => {
  const { box, take, pinned } = folder();
  await take(CLEAN, { host: 'old' });
  await take(files, { host: 'new' });
  const { adopted, warnings } = await box.open((open) => adopt(open, { from: 'old', host: 'new' }));
  const next = await take(files, { host: 'new', keep: { last: 1 } });
  expect([warnings.length, next.alarms.length]).toEqual([alarms, alarms]);
  expect(await pinned()).toEqual(alarms ? [adopted[0].id] : []);
});
