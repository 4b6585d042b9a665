import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { listFiles, readFile, selectSnapshot } from '@holdfast/repository';
import {
  describeTree,
  filesUnder,
  IN_MEMORY,
  removeFolder,
  Sandbox,
  seededBytes,
  sweepSize,
  writeTree,
} from '@holdfast/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const xattr = createRequire(import.meta.url)('@napi-rs/xattr');
const MiB = 1024 * 1024;

const name = fc
  .oneof(
    fc.uint8Array({ minLength: 1, maxLength: 12 }).map((bytes) => Buffer.from(bytes)),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 6 }).map((text) => Buffer.from(text)),
    fc
      .constantFrom('a', 'A', 'a.b', 'a b', '-x', '\u00e9', 'e\u0301', 'a\nb', '\\', '\ufffd')
      .map((text) => Buffer.from(text)),
  )
  .filter((bytes) => !bytes.includes(0) && !bytes.includes(47) && !/^\.\.?$/.test(bytes.toString('latin1')));
const common = { mode: fc.integer({ min: 0, max: 0o777 }), time: fc.double({ min: 0, max: 4e9, noNaN: true }) };
const size = fc.oneof({ weight: 12, arbitrary: fc.nat(3000) }, fc.constantFrom(MiB / 2, MiB / 2 + 1, 3 * MiB));
const { folder } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 4 },
    fc.record({ ...common, seed: fc.nat(5), size, zeros: fc.boolean() }),
    fc.record({ link: name }),
    fc.record({ hard: fc.nat() }),
    tie('folder'),
  ),
  folder: fc.record({
    ...common,
    children: fc.uniqueArray(fc.tuple(name, tie('node')), { maxLength: 7, selector: ([n]) => n.toString('hex') }),
  }),
}));

function build(path, node, files = []) {
  if (node.link) return fs.symlinkSync(node.link, path);
  if ('hard' in node) return files.length > 0 && fs.linkSync(files[node.hard % files.length], path);
  if (node.children) {
    fs.mkdirSync(path);
    for (const [child, below] of node.children) build(Buffer.concat([path, Buffer.from('/'), child]), below, files);
  } else {
    fs.writeFileSync(path, node.zeros ? Buffer.alloc(node.size) : seededBytes(node.seed, node.size));
    files.push(path);
  }
  fs.chmodSync(path, node.mode | (node.children ? 0o700 : 0o400));
  fs.utimesSync(path, node.time, node.time);
}

test('random trees come back identical, each from a repository that holds the earlier ones', async () => {
  const box = new Sandbox();
  let trees = 0;
  const property = fc.asyncProperty(folder, fc.constantFrom('off', 'fast', 'default'), async (tree, compression) => {
    removeFolder(box.source);
    build(Buffer.from(box.source), tree);
    // Each tree has a set of its own, or the guard would take it for the ruin of the one before.
    const { snapshot, warnings } = await box.backup({ compression, threads: 2, name: `tree-${trees++}` });
    const restored = await box.restore(snapshot);
    expect([...warnings, ...restored.warnings]).toEqual([]);
    expect(describeTree(restored.folder)).toEqual(describeTree(box.source));
  });
  await fc.assert(property, { seed: 20261220, numRuns: sweepSize(5, 20), endOnFailure: true });
});

test('no name, content or set name is in the stored bytes, even uncompressed', async () => {
  const box = new Sandbox();
  const content = Buffer.from('the quick secret fox '.repeat(50));
  writeTree(box.source, { 'private-folder/private-name.txt': content, link: { link: 'private-target' } });
  await box.backup({ compression: 'off', name: 'private-set', tags: ['private-tag'] });
  const objects = filesUnder(box.location);
  expect(objects.filter((key) => key.startsWith('packs/'))).toHaveLength(2);
  const stored = Buffer.concat(objects.flatMap((key) => [Buffer.from(key), fs.readFileSync(join(box.location, key))]));
  const id = execFileSync('sha256sum', { input: content }).toString().slice(0, 64);
  for (const secret of ['private-', 'secret fox', box.source, id, Buffer.from(id, 'hex')])
    expect(stored.includes(secret)).toBe(false);
});

test('the repository and the password are enough', async () => {
  const box = new Sandbox();
  writeTree(box.source, {
    'a/b/c.txt': 'text '.repeat(1e6),
    big: seededBytes(1, 2 * MiB + 1),
    'empty/': '',
    nothing: '',
  });
  await box.backup({ compression: 'max' });
  removeFolder(box.home);
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test('owners, special bits, FIFOs, attributes and times before 1970 survive', async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'd/file': 'x', old: 'y', loop: { link: 'loop' } });
  const at = (path) => join(box.source, path);
  execFileSync('mkfifo', [at('pipe')]);
  if (process.getuid() === 0) {
    fs.chownSync(at('d/file'), 1234, 5678);
    fs.lchownSync(at('loop'), 42, 43);
    execFileSync('mknod', [at('null'), 'c', '1', '300']);
  }
  xattr.setAttributeSync(at('d/file'), 'user.binary', Buffer.of(0, 255, 1));
  xattr.setAttributeSync(at('d'), 'user.empty', Buffer.alloc(0));
  fs.chmodSync(at('d/file'), 0o6555);
  execFileSync('touch', ['-d', '1965-05-05 05:05:05.123456', at('old')]);
  execFileSync('touch', ['-h', '-d', '2031-01-01 00:00:00.999999', at('loop')]);
  expect((await box.backup()).warnings).toEqual([]);
  const { folder: out, warnings } = await box.restore();
  expect(warnings).toEqual([]);
  expect(describeTree(out)).toEqual(describeTree(box.source));
  expect(xattr.getAttributeSync(join(out, 'd/file'), 'user.binary')).toEqual(Buffer.of(0, 255, 1));
  expect(xattr.listAttributesSync(join(out, 'd'))).toEqual(['user.empty']);
});

test('a sparse file over 4 GiB keeps its bytes and its holes', async () => {
  const box = new Sandbox(IN_MEMORY);
  const far = 2 ** 32 + 12345;
  const file = fs.openSync(join(box.source, 'disk.img'), 'w');
  fs.writeSync(file, 'start', 100);
  fs.writeSync(file, 'beyond', far);
  fs.ftruncateSync(file, far + 3 * MiB);
  fs.closeSync(file);
  expect((await box.backup({ threads: 2 })).bytesStored).toBeLessThan(MiB);
  const path = join((await box.restore()).folder, 'disk.img');
  expect(fs.statSync(path).size).toBe(far + 3 * MiB);
  expect(fs.statSync(path).blocks * 512).toBeLessThan(64 * 1024);
  const text = (start, end) => fs.createReadStream(path, { start, end, encoding: 'latin1' }).toArray();
  expect([...(await text(99, 105)), ...(await text(far - 1, far + 6))]).toEqual(['\0start\0', '\0beyond\0']);
  const range = { offset: far - 2, length: 5 };
  const pieces = await box.open(async (repository) => {
    const all = [];
    for await (const piece of readFile(repository, selectSnapshot(repository, 'latest'), join(box.source, 'disk.img'), {
      range,
    }))
      all.push(piece);
    return all;
  });
  expect(Buffer.concat(pieces).toString()).toBe('\0\0bey');
});

test('a folder of many pages and a very deep one round-trip, and one new name stores little', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, Object.fromEntries(Array.from({ length: 9000 }, (_, at) => [`wide/${at}`, String(at)])));
  writeTree(box.source, { [`${'d/'.repeat(300)}leaf`]: 'deep' });
  const first = await box.backup({ threads: 2 });
  writeTree(box.source, { 'wide/4500a': 'new' });
  const second = await box.backup({ threads: 2 });
  expect(second.files).toEqual({ new: 1, changed: 0, unchanged: 9001 });
  expect(second.bytesStored).toBeLessThan(first.bytesStored / 4);
  expect(describeTree((await box.restore('latest', { threads: 2 })).folder)).toEqual(describeTree(box.source));
  const listed = await box.open(async (repository) => {
    let count = 0;
    for await (const _ of listFiles(repository, selectSnapshot(repository, 'latest'), {
      path: join(box.source, 'wide'),
    }))
      count++;
    return count;
  });
  expect(listed).toBe(9001);
});
