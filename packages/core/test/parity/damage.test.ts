import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copySnapshots, pin } from '@holdfast/core';
import { readFile, selectSnapshot } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import {
  describeTree,
  faulty,
  filesUnder,
  flip,
  removeFolder,
  sampled,
  seededBytes,
  sweepSize,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { Protected, SECTOR, shareBetweenTests } from './rig.js';

let box: Protected;
let pristine: Record<string, string>;
const stored = () => describeTree(join(box.location, 'packs'), { metadata: false });

const badSector = () => new StorageError('failed', 'Bad sector.', { cause: { code: 'EIO' } });

function random(seed: string) {
  const bytes = seededBytes(seed, 40_000);
  let at = 0;
  return (below: number) => bytes.readUInt32LE(4 * at++) % below;
}

const reset = shareBetweenTests(async () => {
  // Packs of very unequal size: some that were protected afterwards, and some as they were stored.
  box = await new Protected().fill([900_000, 3000, 200_000, 200_000, 200_000]);
  await box.protect(10);
  await box.fill([400_000, 50]);
  await box.open((repository) => pin(repository, 'latest', { reason: 'for the auditor' }));
  pristine = stored();
  return box;
});

test('check gives the cost and the whole margin of sound parity', async () => {
  const { ok, parity } = await box.check();
  expect([ok, parity]).toEqual([true, expect.objectContaining({ percent: 10, margin: 4, unprotectedPacks: 0 })]);
  expect(box.notices).toEqual([]);
});

test('damage at random within the margin always restores, and repair undoes it', async () => {
  const groups = box.groups();
  for (let trial = 0; trial < Number(process.env.HOLDFAST_PARITY_RUNS ?? sweepSize(2, 4)); trial++) {
    reset();
    const below = random(`within ${trial}`);
    const pick = <T>(list: T[]) => list[below(list.length)];
    const unreadable: [string, number][] = [];
    let worst = 0;
    for (const { columns, sectors, packs } of groups) {
      const lost = Array(columns).fill(0);
      const spent = new Set<string>();
      const afford = (key: string, from: number, to = sectors.get(key).length) => {
        const hit = Array.from({ length: to - from }, (_, at) => from + at).filter((at) => !spent.has(`${key} ${at}`));
        const after = [...lost];
        for (const at of hit) if (sectors.get(key)[at] !== undefined) after[sectors.get(key)[at]]++;
        if (hit.length < to - from || Math.max(...after) > 4) return false;
        for (const at of hit) spent.add(`${key} ${at}`);
        lost.splice(0, columns, ...after);
        return true;
      };
      const [gone, cut] = [pick(packs), pick(packs)];
      const end = below(sectors.get(cut).length);
      if (trial % 2 && afford(gone, 0)) box.lose(gone);
      if (trial % 3 && afford(cut, end)) truncateSync(box.path(cut), end * SECTOR);
      for (let tries = below(4 * columns) + 4; tries > 0; tries--) {
        const key = pick([...sectors.keys()]);
        const sector = below(sectors.get(key).length);
        if (!afford(key, sector, sector + 1)) continue;
        if (below(8) === 0) unreadable.push([key, sector]);
        box.rot(key, sector);
      }
      worst = Math.max(worst, ...lost);
    }
    for (const key of box.keys().filter((key) => /^(keys|snapshots|pins|index)\/|^holdfast/.test(key))) {
      const copy = below(2) && !/^(index|holdfast)/.test(key) ? `parity/spares/${key}` : key;
      [() => box.lose(copy), () => box.rot(copy, 0), () => {}][below(3)]();
    }
    const onBadSector = ({ op, key, range = { offset: 0, length: 2 ** 30 } }) =>
      op === 'get' &&
      unreadable.some(
        ([bad, at]) => bad === key && range.offset < (at + 1) * SECTOR && range.offset + range.length > at * SECTOR,
      );
    const rig = faulty((storage) => {
      storage.beforeCall = (call) => onBadSector(call) && Promise.reject(badSector());
    });
    await box.expectAllBack(rig.options);

    const { ok, affected, parity } = await box.check();
    expect([ok, affected, parity.margin]).toEqual([false, [], 4 - worst]);
    expect((await box.repair()).ok).toBe(true);
    expect(stored()).toEqual(pristine);
    expect(await box.check()).toMatchObject({ problems: [], snapshots: 7, parity: { margin: 4 } });
  }
});

test("the loss of all of a backup's packs, and of its index file, is not taken for a prune", async () => {
  const small = await new Protected().fill([50], { parity: 10 });
  const earlier = small.keys();
  await small.fill([60]);
  const lost = small.keys().filter((key) => /^(packs|index)\//.test(key) && !earlier.includes(key));
  expect(lost).toHaveLength(3);
  for (const key of lost) small.lose(key);
  await small.expectAllBack();
});

test('damage beyond the margin never gives wrong data, and check names what is lost', async () => {
  const picture = [...box.pictures.values()].at(-1);
  const isData = new Set(await box.packs('data'));
  const dataPacks = box
    .objects('packs')
    .filter((path) => isData.has(path))
    .map(box.keyOf);
  const trials = sweepSize(1, 3);
  let [lostFiles, savedFiles] = [0, 0];
  for (let trial = 0; trial < trials; trial++) {
    reset();
    const below = random(`beyond ${trial}`);
    // Two are spared, or chance could leave nothing to be saved.
    const harmed = dataPacks.filter((_, at) => at % 4 !== trial);
    for (const key of [...harmed, ...box.groups().map(({ key }) => key)]) {
      const sectors = Math.ceil(statSync(box.path(key)).size / SECTOR);
      if (below(6) === 0) box.lose(key);
      else if (below(6) < 1) writeFileSync(box.path(key), seededBytes(trial, sectors * SECTOR));
      else for (let hits = below(sectors); hits > 0; hits--) box.rot(key, below(sectors));
    }
    const { folder, damaged } = await box.restore();
    const found = describeTree(folder);
    for (const name of filesUnder(folder)) expect(found[name]).toBe(picture[name]);
    expect(filesUnder(folder).length + damaged.length).toBe(7);
    lostFiles += damaged.length;
    savedFiles += 7 - damaged.length;
    removeFolder(folder);
    const newest = [...box.pictures.keys()].at(-1);
    const paths = ({ affected }) =>
      affected
        .filter(({ snapshot }) => snapshot === newest)
        .map(({ path }) => path)
        .sort();
    expect(paths(await box.check())).toEqual(damaged.sort());
    expect(paths(await box.repair())).toEqual(damaged);
    await box.backup();
    expect(await box.problems()).toBe('');
  }
  expect(Math.min(lostFiles, savedFiles)).toBeGreaterThan(sweepSize(0, 3));
});

test('the loss of any one kind of object costs nothing, is noticed, and is repaired', async () => {
  const [group] = box.groups();
  const newest = `snapshots/${[...box.pictures.keys()].at(-1)}`;
  const first = (folder: string) => box.keyOf(box.objects(folder)[0]);
  const trees = box.keyOf((await box.packs('tree')).at(-1));
  const small = ['keys', 'holdfast.json', newest, first('pins'), first('index'), first('parity/percent')];
  for (const key of sampled([first('packs'), trees, group.key, first('parity/spares/keys'), ...small], 4)) {
    reset();
    const before = box.keys();
    box.lose(key);
    await box.expectAllBack();
    expect((await box.check(0)).ok, key).toBe(false);
    expect(await box.repair({ quick: true })).toMatchObject({
      ok: true,
      repairs: expect.arrayContaining([expect.any(String)]),
    });
    expect(await box.problems(0), key).toBe('');
    const lasting = (keys: string[]) => keys.filter((one) => !/^(index|parity)\/\w{64}$/.test(one));
    expect(lasting(box.keys())).toEqual(lasting(before));
  }
});

test('restore, cat and copy heal as they read and say so, on a machine that knew the lost pack', async () => {
  const key = box.keyOf(box.objects('packs')[0]);
  box.lose(key);
  const said = [expect.stringMatching(new RegExp(`^${key} .* mended from parity.*holdfast repair`))];
  const { notes } = await box.restore();
  expect(notes.map(({ message }) => message).join()).toMatch(/Parity mended .*\(1\)/);
  expect(box.notices.splice(0)).toEqual(said);
  const pieces = await box.open(async (repository) => {
    const found = [];
    for await (const piece of readFile(repository, selectSnapshot(repository, 'latest'), join(box.source, 'f0')))
      found.push(piece);
    return found;
  });
  expect(Buffer.concat(pieces).equals(readFileSync(join(box.source, 'f0')))).toBe(true);
  expect(box.notices.splice(0)).toEqual(said);

  const other = new Protected();
  const copied = await box.open((source) => other.open((to) => copySnapshots(source, to), { parity: 5 }));
  expect([copied.damaged, box.notices]).toEqual([[], said]);
  expect(await other.check()).toMatchObject({ problems: [], snapshots: 7, parity: { percent: 5, margin: 4 } });

  // A backup does not rest on a pack that only parity has.
  expect((await box.backup()).bytesStored).toBeGreaterThan(900_000);
});

test('a pack that the destination fails to give is mended, and one with no parity still fails', async () => {
  const key = box.keyOf(box.objects('packs')[0]);
  const refusing = () =>
    faulty((storage) => storage.fail({ match: (call) => call.key === key, lasting: true })).options;
  await box.expectAllBack(refusing());
  await box.protect(0);
  expect(box.keys().filter((one) => one.startsWith('parity/') && !one.includes('percent'))).toEqual([]);
  await expect(box.restore('latest', {}, refusing())).rejects.toThrow('Injected fault');
});

test('check finds one wrong bit anywhere in a parity object', async () => {
  const { key } = box.groups()[0];
  for (const at of [5, 600, undefined, -30]) {
    reset();
    flip(box.path(key), at);
    expect(await box.problems()).toContain(`${key} is damaged.`);
  }
});

test('full packs are grouped as they go by, and like places in all of them are mended', async () => {
  const large = await new Protected().fill([64 * 2 ** 20 + 1], { parity: 50 });
  expect(large.groups().length).toBe(2);
  const [gone, ...others] = large.objects('packs').map(large.keyOf);
  large.lose(gone);
  for (const key of others) large.rot(key, 0);
  await large.expectAllBack();
});
