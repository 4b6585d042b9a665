import { selectSnapshot } from '@holdfast/repository';
import { Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { relativeTime } from '../src/snapshots/relative-time.js';
import { isSelector } from '../src/snapshots/selector.js';

const local = (text) => new Date(text).getTime();
const TUESDAY = local('2026-03-31T12:00');

test.each([
  ['now', '2026-03-31T12:00'],
  ['today', '2026-03-31T23:59:59.999'],
  ['Yesterday', '2026-03-30T23:59:59.999'],
  ['yesterday 18:30', '2026-03-30T18:30:59.999'],
  ['last friday', '2026-03-27T23:59:59.999'],
  ['tuesday', '2026-03-24T23:59:59.999'],
  ['3d', '2026-03-28T12:00'],
  ['3.days.ago', '2026-03-28T12:00'],
  ['2 hours ago', '2026-03-31T10:00'],
  ['an hour ago', '2026-03-31T11:00'],
  ['1d2h', '2026-03-30T10:00'],
  ['last week', '2026-03-24T12:00'],
  ['1 month ago', '2026-02-28T12:00'],
  ['1y', '2025-03-31T12:00'],
])('%s is %s', (text, time) => {
  expect([isSelector(text), relativeTime(text, TUESDAY)]).toEqual([true, local(time)]);
});

test('other words are no times, and m is refused', () => {
  expect(['3 pigs', 'a song', 'today.txt', '2026-03-01.txt', './3d', '4k'].filter(isSelector)).toEqual([]);
  expect(() => relativeTime('30m', TUESDAY)).toThrow('minutes or months');
});

test('3d is an id where one starts so, and otherwise a time', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'x' });
  await box.backup();
  const notices = [];
  const choose = (repository) => {
    const viewOf = (...ids) => {
      const { record } = repository.catalog.snapshots.all()[0];
      const timed = (days) => JSON.stringify({ ...JSON.parse(record), time: new Date(Date.now() - days * 864e5) });
      const rows = ids.map((id, at) => ({ id: id.padEnd(64, '0'), record: timed(at === 0 ? 5 : 1) }));
      const snapshots = { all: () => rows, get: () => undefined, pins: () => [] };
      return { catalog: { snapshots }, damagedSnapshots: [], notice: (text) => notices.push(text) };
    };
    const chosen = (view, selector) => selectSnapshot(view, selector).id.slice(0, 2);
    expect(chosen(viewOf('aa', 'bb'), '3d')).toBe('aa');
    expect(chosen(viewOf('aa', '3d'), '3d ago')).toBe('aa');
    expect(notices).toEqual([]);
    expect(chosen(viewOf('aa', '3d'), '3d')).toBe('3d');
    expect(notices).toEqual([expect.stringContaining('"3d ago"')]);
    expect(() => chosen(viewOf('aa'), '1234567d')).toThrow('There is no snapshot 1234567d');
  };
  await box.open(choose);
});
