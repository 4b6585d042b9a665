import { execFile, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { forget, prune } from '@holdfast/core';
import { mountTree, SnapshotTree } from '@holdfast/mount';
import {
  blankEntry,
  Flag,
  holeRef,
  idAt,
  openRepository,
  refTo,
  requireEntry,
  selectSnapshot,
} from '@holdfast/repository';
import { faulty, filesUnder, flip, IN_MEMORY, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { Operations } from '../src/fuse/operations.js';
import { Op, ROOT_ID, SEEK_DATA } from '../src/fuse/protocol.js';

const MiB = 1024 * 1024;
const CAN_MOUNT =
  process.env.HOLDFAST_REQUIRE_SERVERS === '1' ||
  spawnSync('sh', ['-c', 'fusermount3 -V && test -w /dev/fuse']).status === 0;

async function treeOf(box: Sandbox, options = {}) {
  const rig = faulty();
  const repository = await openRepository(box.options(rig.options));
  const source = {
    hold: async () => ({ repository, [Symbol.asyncDispose]: async () => {} }),
    read: (work) => work(),
    refresh: () => repository.refresh(),
  };
  const warnings = [];
  const tree = new SnapshotTree(source, { ...options, onWarning: ({ message }) => warnings.push(message) });
  onTestFinished(async () => {
    await tree[Symbol.asyncDispose]();
    await repository.close();
  });
  const at = async (path: string) => {
    let node = tree.root;
    for (const name of path.split('/').filter(Boolean)) node = await tree.child(node.leadsTo ?? node, name);
    return node;
  };
  const names = async (path = '') => (await tree.list(await at(path))).map(({ entry }) => entry.name);
  const bytes = async (node) => Buffer.concat(await tree.read(node, 0, node.entry.size));
  const blocks = () => rig.storage.calls.filter(({ key, range }) => key.startsWith('packs/') && range);
  return { tree, repository, storage: rig.storage, warnings, at, names, bytes, blocks };
}

const drop = (box: Sandbox, id: string) => box.open((repository) => forget(repository, [id]));

test('every set and host gets a folder of its own, whatever it is called', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { file: 'x' });
  const long = 'é'.repeat(110);
  for (const name of ['pc:/home/me', 'pc_home_me', '..', `${long}1`, `${long}2`])
    await box.backup({ name, host: 'pc' });
  const { names, at } = await treeOf(box);
  const sets = await names();
  expect(sets.toSorted()).toEqual([
    '_..',
    'pc_home_me',
    expect.stringMatching(/^pc_home_me_[0-9a-f]{8}$/),
    'é'.repeat(100),
    expect.stringMatching(/^é{100}_[0-9a-f]{8}$/),
  ]);
  expect((await at('pc_home_me/latest')).leadsTo.snapshot.name).toBe('pc_home_me');

  await box.backup({ name: '..', host: 'a/b' });
  expect(await names('_..')).toEqual(['pc', 'a_b']);
  expect((await at(`_../a_b/latest${box.source}/file`)).snapshot.host).toBe('a/b');
  const only = await treeOf(box, { name: '..', host: 'pc' });
  expect([await only.names(), (await only.names('_..')).at(-1)]).toEqual([['_..'], 'latest']);
});

test('two snapshots of one second keep their names, and latest passes over one from the future', async () => {
  const box = new Sandbox(IN_MEMORY);
  const ids = [];
  for (const time of ['2020-03-01T18:30:05+01:00', '2020-03-01T18:30:05+01:00', '2999-01-01T00:00:00Z'])
    ids.push((await box.backup({ name: 's', time })).snapshot);
  const { names, at } = await treeOf(box);
  const second = `2020-03-01T18-30-05_${ids[1].slice(0, 8)}`;
  expect(await names('s')).toEqual(['2020-03-01T18-30-05', second, '2999-01-01T00-00-00', 'latest']);
  expect((await at('s/latest')).entry.target).toBe(second);
  await drop(box, ids[0]);
  expect(await names('s')).toEqual([second, '2999-01-01T00-00-00', 'latest']);
});

test('files stay readable when a prune moves them, and those of a pruned snapshot fail', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { 'in/kept': seededBytes(1, 50_000), gone: seededBytes(2, 900_000) });
  const first = await box.backup({ name: 's' });
  const { at, bytes, repository } = await treeOf(box);
  const [kept, gone] = [await at(`s/latest${box.source}/in/kept`), await at(`s/latest${box.source}/gone`)];
  rmSync(join(box.source, 'gone'));
  // From another machine, so that this one's catalog knows nothing of it.
  box.loseCatalog();
  await box.backup({ name: 's', guard: false });
  await drop(box, first.snapshot);
  const before = repository.catalog.packs.all().map(({ id }) => id);
  expect((await box.open(prune)).packsRepacked).toBeGreaterThan(0);
  expect(repository.catalog.packs.all().map(({ id }) => id)).toEqual(before);
  expect((await bytes(kept)).equals(seededBytes(1, 50_000))).toBe(true);
  await expect(bytes(gone)).rejects.toMatchObject({ code: 'damaged' });
});

test('a failed read is not remembered, and damage is an error', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { file: seededBytes(1, 400_000) });
  await box.backup({ name: 's' });
  const path = `s/latest${box.source}/file`;
  const { at, bytes, storage, repository } = await treeOf(box);
  const file = await at(path);
  storage.fail({ match: ({ range }) => range !== undefined, lasting: true });
  await expect(bytes(file)).rejects.toThrow('Injected fault');
  storage.heal();
  const pack = repository.catalog.packs.all().find(({ kind }) => kind === 'data').id;
  const stored = join(
    box.location,
    filesUnder(box.location).find((name) => name.endsWith(pack)),
  );
  flip(stored);
  await expect(bytes(file)).rejects.toMatchObject({ code: 'damaged' });
  flip(stored);
  expect((await bytes(file)).equals(seededBytes(1, 400_000))).toBe(true);
});

test('it tells once of a snapshot that cannot be read, and of what one lacks', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { a: 'x' });
  for (const name of ['b', 'c']) linkSync(join(box.source, 'a'), join(box.source, name));
  await box.backup({ name: 's', sources: [box.source, join(box.root, 'absent')] });
  const { snapshot } = await box.backup({ name: 's' });
  flip(join(box.location, 'snapshots', snapshot));
  const { tree, at, warnings } = await treeOf(box);
  const [a, c] = [await at(`s/latest${box.source}/a`), await at(`s/latest${box.source}/c`)];
  expect([a.key, await tree.linkCount(a)]).toEqual([c.key, 3]);
  expect(warnings).toEqual([
    expect.stringContaining(`${snapshot.slice(0, 8)} is damaged or missing`),
    expect.stringContaining('This source is missing'),
  ]);
});

test.runIf(CAN_MOUNT)('a cold read of 4 KiB fetches at most two blocks, and a long one reads ahead', async () => {
  const box = new Sandbox(IN_MEMORY);
  const large = seededBytes(1, 32 * MiB + 1);
  writeTree(box.source, { large });
  await box.backup({ name: 's', compression: 'off' });
  // Outside the sandbox, whose removal would wait for this very thread.
  const folder = join(tmpdir(), `holdfast-mount-${randomUUID()}`);
  const path = `s/latest${box.source}/large`;
  const cold = async (work) => {
    const opened = await treeOf(box);
    await using _mount = await mountTree(opened.tree, folder, ({ message }) => opened.warnings.push(message));
    await work(join(folder, path), opened);
    expect(opened.warnings).toEqual([]);
    return opened.blocks();
  };
  const read = (offset, length) => async (file) => {
    const handle = await open(file);
    const { buffer } = await handle.read(Buffer.alloc(length), 0, length, offset).finally(() => handle.close());
    expect(buffer.equals(large.subarray(offset, offset + length))).toBe(true);
  };
  const { repository } = await treeOf(box);
  // Packs are numbered as their uploads end, so the first block need not be the file's.
  const { entry } = await requireEntry(repository, selectSnapshot(repository, 'latest'), join(box.source, 'large'));
  const [{ block }] = repository.catalog.chunks.locate(idAt(entry.content));
  const { rawLength } = repository.catalog.chunks.block(block);
  expect(await cold(read(0, 4096))).toHaveLength(1);
  expect(await cold(read(rawLength - 2000, 4096))).toHaveLength(2);
  expect((await cold(read(20 * MiB + 1, 4096))).length).toBeLessThanOrEqual(2);

  const fetched = await cold(async (file, { blocks }) => {
    await read(0, 10 * MiB)(file);
    expect(blocks().reduce((sum, { range }) => sum + range.length, 0)).toBeGreaterThan(16 * MiB);
    await promisify(execFile)('cmp', [file, join(box.source, 'large')]);
  });
  expect(new Set(fetched.map(({ key, range }) => `${key} ${range.offset}`)).size).toBe(fetched.length);
  expect(existsSync(folder)).toBe(false);
});

test('sizes and offsets pass 4 GiB', async () => {
  const GiB = 1024 * MiB;
  const content = Buffer.concat([...Array(20).fill(holeRef(GiB)), refTo(Buffer.from('end'))]);
  const entry = { ...blankEntry('holes', 'file'), content, size: 20 * GiB + 3, flags: Flag.sparse };
  const operations = new Operations({ root: { key: '', entry }, linkCount: async () => 1 }, () => {});
  const attributes = await operations.answer(Op.getattr, ROOT_ID, Buffer.alloc(16));
  expect([24, 32].map((at) => Number(attributes.readBigUInt64LE(at)))).toEqual([entry.size, 1]);
  for (const [whence, found] of [
    [SEEK_DATA, 20 * GiB],
    [SEEK_DATA + 1, 5 * GiB + 1],
  ]) {
    const request = Buffer.alloc(24);
    request.writeBigUInt64LE(BigInt(5 * GiB + 1), 8);
    request.writeUInt32LE(whence, 16);
    expect(Number((await operations.answer(Op.lseek, ROOT_ID, request)).readBigUInt64LE())).toBe(found);
  }
});
