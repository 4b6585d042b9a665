import { checkKeepPolicy, planRotation } from '@holdfast/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const NOW = Date.parse('2040-01-01');
const at = (time: string, extra = {}) => ({ id: time, name: 'set', time, created: 0, pinned: false, ...extra });
const kept = (times: string[], keep, now = NOW) =>
  planRotation(
    times.map((time) => at(time)),
    keep,
    now,
  ).kept.map(({ id }) => id);

test('rules add up, and each counts only periods that have a snapshot', () => {
  const times = ['2023-05-01', '2024-01-10', '2024-01-20', '2024-06-01', '2024-06-02'].map((day) => `${day}T12:00Z`);
  const plan = planRotation(
    times.map((time) => at(time)),
    { last: 1, daily: 2, monthly: 2, yearly: 2 },
    NOW,
  );
  expect(plan.kept.map(({ reasons }) => reasons.join())).toEqual([
    'yearly',
    'monthly',
    'daily',
    'last,daily,monthly,yearly',
  ]);
  expect(plan.removed.map(({ id }) => id)).toEqual([times[1]]);
});

test('a day ends at midnight where the snapshot was taken', () => {
  const times = [
    '2024-03-01T23:00+09:00',
    '2024-03-01T23:59+09:00',
    '2024-03-02T00:01+09:00',
    '2024-03-02T10:00+09:00',
  ];
  expect(kept(times, { daily: 5 })).toEqual([times[0], times[1], times[3]]);
  expect(kept(times, { daily: 2 })).toEqual([times[1], times[3]]);
});

test('the day on which the clocks go back is one day, with one hour twice', () => {
  const times = [
    '2024-10-27T00:10+02:00',
    '2024-10-27T02:30+02:00',
    '2024-10-27T02:30+01:00',
    '2024-10-27T23:50+01:00',
  ];
  expect(kept(times, { daily: 5 })).toEqual([times[0], times[3]]);
  expect(kept(times, { hourly: 5 })).toEqual(times);
});

test('ISO week 53 is one week across the new year', () => {
  const days = ['2020-12-27', '2020-12-28', '2020-12-31', '2021-01-03', '2021-01-04'].map(
    (day) => `${day}T23:30-08:00`,
  );
  expect(kept(days, { weekly: 5 })).toEqual([days[0], days[3], days[4]]);
});

test('within counts back from the newest snapshot that is not in the future', () => {
  const times = ['2024-02-28', '2024-03-01', '2024-03-31', '2099-01-01'].map((day) => `${day}T12:00Z`);
  expect(kept(times, { within: '1m' })).toEqual(times.slice(1));
  expect(kept(times, { within: '2d' })).toEqual(times.slice(2));
  expect(kept(times, { within: '999999999y' })).toEqual(times);
});

test.each([{}, { last: 0 }, { within: '0d' }, { last: -1 }, { daily: 1.5 }, { within: 'soon' }, { last: 1, dayly: 9 }])(
  'refuses %j',
  (keep) => expect(() => checkKeepPolicy(keep)).toThrow(expect.objectContaining({ code: 'usage' })),
);

test('any policy keeps pins and the newest of each set, and a second rotation removes nothing', () => {
  const snapshot = fc.record({
    hour: fc.nat(20_000),
    offset: fc.constantFrom('+00:00', '-08:00', '+05:30'),
    name: fc.constantFrom('a', 'b'),
    pinned: fc.boolean(),
  });
  const count = fc.nat(3);
  const policy = fc
    .record({ last: count, hourly: count, daily: count, weekly: count, monthly: count, yearly: count })
    .filter((keep) => Object.values(keep).some(Boolean));
  const holds = (drawn, keep) => {
    const all = drawn.map(({ hour, offset, ...rest }, id) =>
      at(new Date(hour * 3_600_000).toISOString().replace('Z', offset), { ...rest, id: `${id}`, created: id }),
    );
    const ids = new Set(planRotation(all, keep, NOW).kept.map(({ id }) => id));
    const newest = new Map(all.toSorted((a, b) => Date.parse(a.time) - Date.parse(b.time)).map((s) => [s.name, s]));
    for (const { id } of [...newest.values(), ...all.filter(({ pinned }) => pinned)]) expect(ids).toContain(id);
    const again = all.filter(({ id }) => ids.has(id));
    expect(planRotation(again, keep, NOW).removed).toEqual([]);
  };
  fc.assert(fc.property(fc.array(snapshot, { maxLength: 40 }), policy, holds), { seed: 3 });
});
