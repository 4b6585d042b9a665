import { backupAndRotate, planRotation } from '@holdfast/core';
import { selectSnapshot } from '@holdfast/repository';
import { FakeClock, numbered, Witness, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const DAY = 86_400_000;
const START = Date.parse('2030-01-01T12:00Z');
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

/** The days whose snapshots are left after backing up and rotating on each of these, by the machine's own clock. */
function live(days, keep) {
  let all = [];
  for (const day of days) {
    const created = START + day * DAY;
    const previousTime = all.findLast((one) => one.created <= created)?.time;
    all.push({
      id: `${day}`,
      name: 'set',
      time: new Date(created).toISOString(),
      created,
      previousTime,
      pinned: false,
    });
    all = planRotation(all, keep, created).kept.map(({ id }) => all.find((one) => one.id === id));
  }
  return all.map(({ id }) => Number(id));
}

test('the oldest stays until the count is filled', () => {
  expect(live([0, 0.1, 0.2], { daily: 7, weekly: 4 })).toEqual([0, 0.2]);
  expect(live([0, 0.1, 1, 2], { daily: 3 })).toEqual([0.1, 1, 2]);
});

test.each([{ within: '5d' }, { daily: 5 }, { last: 5 }])('a clock a year ahead costs %j nothing', (keep) => {
  expect(live([...range(0, 9), 374], keep)).toEqual([...range(5, 9), 374]);
  expect(live([...range(0, 9), 374, 375, 376], keep)).toEqual([...range(5, 9), 374, 375, 376]);
  expect(live([...range(0, 9), 374, 10, 11], keep)).toEqual([...range(7, 11), 374]);
});

test('a clock far behind removes nothing', () => {
  expect(live([...range(0, 4), -9000], { last: 2 })).toEqual([-9000, 3, 4]);
});

test('after a year off, the old snapshots go once backups have gone on for long enough', () => {
  expect(live([0, 1, 2, ...range(367, 396)], { within: '30d' })).toEqual([0, 1, 2, ...range(367, 396)]);
  expect(live([0, 1, 2, ...range(367, 397)], { within: '30d' })).toEqual(range(368, 397));
  expect(live([0, 1, 2, ...range(367, 374)], { last: 2 })).toEqual([373, 374]);
});

test('monthly backups, and the gaps that rotation leaves, are no jumps', () => {
  expect(live([0, 30, 60, 90], { within: '7d' })).toEqual([90]);
  expect(live(range(0, 80), { daily: 2, monthly: 2 })).toEqual([58, 79, 80]);
});

test('a future-dated snapshot is named, and is neither latest nor previous', async () => {
  const box = new Witness();
  const on = (day) => ({ clock: new FakeClock(START + day * DAY) });
  const options = { sources: [box.source], threads: 1, keep: { within: '30d' } };
  const take = (day) => box.open((repository) => backupAndRotate(repository, options), on(day));
  writeTree(
    box.source,
    numbered(20, (at) => `plain ${at}`),
  );
  const first = await take(0);
  const ahead = await take(365);
  expect(ahead.rotation).toMatchObject({ removed: [], notes: [{ message: expect.stringContaining('jumped') }] });
  writeTree(
    box.source,
    numbered(20, () => ''),
  );
  const next = await take(1);
  expect(next.guard?.snapshot).toBe(first.snapshot);
  expect(next.notes[0].message).toContain(`${ahead.snapshot.slice(0, 8)} is dated in the future`);
  const latest = await box.open((repository) => selectSnapshot(repository, 'latest'), on(1));
  expect(latest).toMatchObject({ id: next.snapshot, futureDated: [ahead.snapshot] });
});
