import { readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { copySnapshots } from '@holdfast/core';
import { holeRef, Lease, listSnapshots, PackUploader, refTo, writePin } from '@holdfast/repository';
import {
  describeTree,
  FaultyStorage,
  filesUnder,
  IN_MEMORY,
  isMutation,
  reused,
  Sandbox,
  sampled,
  seededBytes,
  sizeUnder,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { ChunkTransfer } from '../../src/upkeep/copy/transfer-chunks.js';

const MiB = 1 << 20;
const PIN = { version: 1, by: 'user', reason: 'taxes', time: '2026-01-01T00:00:00.000Z' };

/** A source with two snapshots, and a place for a copy that has another password. */
async function setUp(size = 3 * MiB) {
  const box = new Sandbox(IN_MEMORY);
  const other = { location: `${box.root}/copy`, password: 'another' };
  writeTree(box.source, {
    large: seededBytes(1, size),
    'a/b/kept': 'kept',
    'a/edited': 'one',
    'a/turns': 'file',
    'empty/': '',
  });
  writeFileSync(`${box.source}/sparse`, '');
  truncateSync(`${box.source}/sparse`, 8 * MiB);
  const first = await box.backup({ time: '2020-05-01T10:00:00+02:00', tags: ['old'] });
  const trees = [describeTree(box.source)];
  rmSync(`${box.source}/a/turns`);
  writeTree(box.source, { 'a/edited': 'two', 'a/turns/inside': 'now a folder', added: seededBytes(2, 100_000) });
  const second = await box.backup();
  trees.push(describeTree(box.source));

  const both = (work, { from = {}, to = {} } = {}) =>
    box.open((source) => box.open((destination) => work(source, destination), { ...other, ...to }), from);
  const copy = (options = {}, sides = {}) =>
    both((source, destination) => copySnapshots(source, destination, options), sides);
  const restoredCopies = async () => {
    box.loseCatalog();
    const found = [];
    for (const { id } of await box.open(listSnapshots, other))
      found.push(describeTree((await box.restore(id, {}, other)).folder));
    return found;
  };
  return { box, other, both, copy, restoredCopies, trees, ids: [first.snapshot, second.snapshot] };
}

const usual = reused(setUp);

function watching(prepare = (_) => {}) {
  const side = {
    wrapStorage(storage) {
      side.storage = new FaultyStorage(storage);
      prepare(side.storage);
      return side.storage;
    },
    keys: (op) =>
      side.storage.calls.filter((call) => call.op === op && !call.key.startsWith('locks/')).map(({ key }) => key),
  };
  return side;
}

const packsBySize = (location) =>
  filesUnder(`${location}/packs`)
    .map((name) => `${location}/packs/${name}`)
    .sort((a, b) => statSync(b).size - statSync(a).size);

test('a copy restores on its own, with the same times, tags and pins', async () => {
  const { box, other, copy, restoredCopies, trees, ids } = await usual();
  await box.open((repository) => writePin(repository, ids[0], PIN));
  expect(await copy()).toMatchObject({
    copied: ids.map((id) => ({ id })),
    alreadyThere: 0,
    pinsCopied: 1,
    damaged: [],
  });
  const facts = (repository) => listSnapshots(repository).map(({ id, bytesStored, ...rest }) => rest);
  expect(await box.open(facts, other)).toEqual(await box.open(facts));
  rmSync(box.location, { recursive: true });
  expect(await restoredCopies()).toEqual(trees);
});

test('a second copy moves nothing, in either direction, even with no catalog', async () => {
  const { box, both, copy } = await usual();
  await copy();
  box.loseCatalog();
  const to = watching();
  expect(await copy({}, { to })).toMatchObject({ copied: [], alreadyThere: 2, bytesStored: 0 });
  expect(to.keys('put')).toEqual([]);
  expect(await both((source, copied) => copySnapshots(copied, source))).toMatchObject({ copied: [], bytesStored: 0 });
});

test('later copies fetch and send only what is new, and late pins once', async () => {
  const { box, copy, ids } = await usual();
  await copy();
  writeTree(box.source, { third: seededBytes(3, 50_000) });
  await box.backup();
  await box.open((repository) => writePin(repository, ids[0], PIN));
  const from = watching();
  const result = await copy({}, { from });
  expect(result).toMatchObject({ alreadyThere: 2, pinsCopied: 1 });
  expect(result.bytesStored).toBeLessThan(60_000);
  expect(from.storage.calls.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(70_000);
  expect((await copy()).pinsCopied).toBe(0);
});

test('copies only the chosen snapshots or set', async () => {
  const { box, copy, restoredCopies, trees, ids } = await usual();
  expect((await copy({ snapshots: ['latest'] })).copied).toMatchObject([{ id: ids[1] }]);
  expect(await restoredCopies()).toEqual([trees[1]]);
  const { snapshot } = await box.backup({ name: 'extra' });
  expect((await copy({ name: 'extra' })).copied).toMatchObject([{ id: snapshot }]);
  await expect(copy({ name: 'typo' })).rejects.toMatchObject({ code: 'not-found' });
});

test.each(['before', 'after'])(
  'a crash %s any write leaves whole snapshots, and the next copy finishes',
  async (when) => {
    const { box, other, copy, restoredCopies, trees, ids } = await setUp(200_000);
    await box.open((repository) => writePin(repository, ids[0], PIN));
    // Nine objects, four entries on the roll and one struck off, and two receipts.
    const writes = 16;
    const places = Array.from({ length: writes + 1 }, (_, at) => at + 1);
    for (const nth of sampled(places, when === 'before' ? 3 : 4)) {
      rmSync(other.location, { recursive: true, force: true });
      await box.open(() => {}, { ...other, create: 'always' });
      const match = (call) => isMutation(call) && !call.key.startsWith('locks/');
      const to = watching((storage) => storage.fail({ match, nth, when, crash: true }));
      const finished = await copy({}, { to }).catch(() => undefined);
      expect(to.storage.fired).toHaveLength(finished ? 0 : 1);
      expect(Boolean(finished)).toBe(nth > writes);
      if (finished) break;
      const found = await box.open(listSnapshots, other);
      if (found.length > 0) {
        expect(describeTree((await box.restore('latest', {}, other)).folder)).toEqual(trees[found.length - 1]);
      }
      await copy();
      expect(await box.open(listSnapshots, other)).toMatchObject([{ pins: [PIN] }, { pins: [] }]);
      expect(sizeUnder(`${other.location}/packs`)).toBeLessThan(310_000);
    }
    expect(await restoredCopies()).toEqual(trees);
  },
);

test('an interrupted copy keeps its finished packs, and frees its leases', async () => {
  const { box, other, copy, restoredCopies, trees } = await setUp(24 * MiB);
  const stopper = new AbortController();
  const to = watching((storage) => {
    storage.beforeCall = async ({ op, key }) => {
      if (op !== 'put' || !key.startsWith('packs/') || to.keys('put').find((put) => put.startsWith('packs/')) === key)
        return;
      await expect
        .poll(() => storage.calls.find((call) => call.bytes > 16 * MiB).outcome, { timeout: 60_000 })
        .toBe('done');
      stopper.abort();
    };
  });
  await expect(copy({ signal: stopper.signal }, { to })).rejects.toMatchObject({ code: 'interrupted' });
  expect([filesUnder(`${box.location}/locks`), filesUnder(`${other.location}/locks`)]).toEqual([[], []]);
  expect((await copy()).bytesStored).toBeLessThan(9 * MiB);
  expect(await restoredCopies()).toEqual(trees);
});

test('a snapshot that is damaged in the source is left out, and the others are copied', async () => {
  const { box, copy, restoredCopies, ids } = await setUp(5 * MiB);
  rmSync(`${box.source}/large`);
  const third = await box.backup();
  const [pack] = packsBySize(box.location);
  const bytes = readFileSync(pack);
  // The third snapshot needs the block that holds the unchanged small file, so another is spoiled.
  const spoil = await box.open(({ catalog }) => {
    const blocks = [1, 2, 3, 4]
      .map((num) => catalog.chunks.block(num))
      .filter((block) => block && pack.endsWith(block.pack));
    const shared = catalog.chunks.block(catalog.chunks.locate(refTo(Buffer.from('kept')).subarray(0, 32))[0].block);
    return blocks.find(({ offset }) => offset !== shared.offset).offset + 100;
  });
  bytes[spoil] ^= 1;
  writeFileSync(pack, bytes);
  const result = await copy();
  expect(result).toMatchObject({ damaged: ids, copied: [{ id: third.snapshot }] });
  expect(result.warnings).toHaveLength(2);
  expect(await restoredCopies()).toEqual([describeTree(box.source)]);
});

test('an unreadable snapshot in the source is reported', async () => {
  const { box, copy, ids } = await usual();
  writeFileSync(`${box.location}/snapshots/${ids[0]}`, '');
  expect(await copy()).toMatchObject({ damaged: [ids[0]], copied: [{ id: ids[1] }] });
});

test('data that the destination has lost is sent again', async () => {
  const { other, copy, restoredCopies, trees } = await usual();
  await copy();
  rmSync(packsBySize(other.location)[0]);
  expect(await copy()).toMatchObject({ copied: [], alreadyThere: 2 });
  expect(await restoredCopies()).toEqual(trees);
});

test('holds off a prune on both sides, waits for one at the destination, and reads a source that allows no lease', async () => {
  const { box, other, both, copy } = await usual();
  await both(async (source, destination) => {
    await using _prune = await Lease.take(destination, { operation: 'prune', exclusive: true });
    await expect(copySnapshots(source, destination, { wait: 0 })).rejects.toMatchObject({ code: 'busy' });
  });
  const leases = new Set();
  const onProgress = () =>
    leases.add([box.location, other.location].map((at) => filesUnder(`${at}/locks`).length).join());
  await copy({ onProgress, snapshots: ['latest'] });
  expect([...leases]).toEqual(['1,1']);

  const from = watching((storage) => storage.fail({ match: isMutation, fault: 'denied' }));
  expect((await copy({}, { from })).copied).toHaveLength(1);
  expect(from.storage.fired).toHaveLength(1);
});

test('a repository is not copied to itself', async () => {
  const box = new Sandbox(IN_MEMORY);
  await expect(box.open((repository) => copySnapshots(repository, repository))).rejects.toMatchObject({
    code: 'usage',
  });
});

async function transferChunks(source, destination, { data }, options = {}) {
  const unavailable = [];
  await using uploader = new PackUploader(destination);
  const onUnavailable = (ref) => unavailable.push(ref);
  const transfer = new ChunkTransfer(source, destination, uploader, { ...options, onUnavailable });
  await transfer.add('data', data);
  await transfer.finish();
  return { chunks: transfer.chunksSent, bytesStored: uploader.bytesStored, unavailable };
}

test('single chunks move once, and those that the source lacks are named', async () => {
  const { both } = await usual();
  const [kept, unknown] = ['kept', 'never stored'].map((text) => refTo(Buffer.from(text)));
  const data = Buffer.concat([kept, holeRef(5), unknown, kept]);
  await both(async (source, destination) => {
    expect(await transferChunks(source, destination, { data })).toMatchObject({ chunks: 1, unavailable: [unknown] });
    expect(destination.catalog.chunks.missing(kept)).toEqual([]);
    expect(await transferChunks(source, destination, { data: kept })).toMatchObject({ chunks: 0, bytesStored: 0 });
    expect(await transferChunks(source, destination, { data: kept }, { again: true })).toMatchObject({ chunks: 1 });
  });
});
