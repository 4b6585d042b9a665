import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Effort, Line } from '@holdfast/repository';
import { describeTree, Sandbox, seededBytes, tempFolder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const MB = 1e6;

test('the level rises as far as the line leaves time for, and falls when the line is quick again', () => {
  let rate = Number.POSITIVE_INFINITY;
  const effort = new Effort(() => rate);
  const seconds = { 3: 0.01, 6: 0.035, 9: 0.065 };
  const settled = (lineRate, plainBytes = 2 * MB) => {
    rate = lineRate;
    for (let block = 0; block < 25; block++) effort.record(seconds[effort.level()], plainBytes, MB / 2);
    return effort.level();
  };
  expect([Number.POSITIVE_INFINITY, 100 * MB, 7 * MB, MB, 100 * MB].map((one) => settled(one))).toEqual([
    3, 3, 6, 9, 3,
  ]);
  expect(settled(MB, MB / 2), 'what does not shrink is not tried harder').toBe(3);
  expect(settled(MB)).toBe(9);
});

test('a line is known by its limit, by an upload that drags on, and by the last run', async () => {
  const folder = tempFolder();
  let now = 0;
  const taking = (ms) => async () => {
    now += ms;
  };
  const line = new Line(folder, undefined, () => now);
  expect([line.rate(), new Line(folder, 5).rate()]).toEqual([Number.POSITIVE_INFINITY, 5]);
  await line.carry(100, taking(1000));
  expect(line.rate(), 'a small upload shows only the delay').toBe(Number.POSITIVE_INFINITY);
  await line.carry(16 * MB, async () => {
    now += 2000;
    expect(line.rate()).toBe(8 * MB);
    now += 6000;
  });
  const next = new Line(folder, undefined, () => now);
  expect(next.rate()).toBe(2 * MB);
  await next.carry(16 * MB, taking(100));
  expect(next.rate()).toBe(160 * MB);
  writeFileSync(join(folder, 'line-rate'), 'rubbish');
  expect(new Line(folder).rate()).toBe(Number.POSITIVE_INFINITY);
});

test('after a slow line the default compresses harder, a named level does not, and all restores', async () => {
  const words = readFileSync(new URL('../../../../docs/format.md', import.meta.url), 'utf8').split(' ');
  const text = (seed) =>
    [...new Uint16Array(new Uint8Array(seededBytes(seed, 80_000)).buffer)]
      .map((at) => words[at % words.length])
      .join(' ');
  const tree = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [at, text(at)]));
  const stored = async (rate, compression) => {
    const box = new Sandbox();
    writeTree(box.source, tree);
    await box.open(({ cacheFolder }) => writeFileSync(join(cacheFolder, 'line-rate'), String(rate)));
    const { bytesStored } = await box.backup({ compression });
    expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
    return bytesStored;
  };
  expect(await stored(1000, 'default')).toBeLessThan(0.99 * (await stored(1e12, 'default')));
  expect((await stored(1000, 'fast')) / (await stored(1e12, 'fast'))).toBeCloseTo(1, 2);
});
