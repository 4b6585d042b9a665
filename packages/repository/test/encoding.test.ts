import { bytesOf, compareNames, sourcePath, textOf, toTreePath } from '@holdfast/system';
import { seededBytes } from '@holdfast/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Chunker, MAX_CHUNK, MIN_CHUNK } from '../src/format/chunker.js';
import { blankEntry, encodeEntry, readEntry } from '../src/format/entry.js';
import { RecordWriter } from '../src/format/record.js';
import { seal, unseal } from '../src/format/seal.js';
import { TreeDecoder } from '../src/format/tree.js';
import { isoWithOffset, parseMoment } from '../src/snapshots/time.js';

const seeded = { seed: 7, numRuns: 300 };
const bytes = fc
  .oneof(fc.uint8Array({ maxLength: 8 }), fc.string({ unit: 'binary', maxLength: 4 }))
  .map((value) => Buffer.from(value));
const master = seededBytes('master', 32);

test('any bytes survive as a name, and names sort as their bytes do', () => {
  const property = fc.property(bytes, bytes, (a, b) => {
    expect(bytesOf(textOf(a))).toEqual(a);
    expect(compareNames(textOf(a), textOf(b))).toBe(Buffer.compare(a, b));
  });
  fc.assert(property, seeded);
});

test('a tree decodes wherever it is cut', () => {
  const entry = fc.record({
    name: bytes.map((name) => textOf(name)),
    mtime: fc.integer({ min: -1e11, max: 1e11 }),
    uid: fc.nat(2 ** 32 - 1),
    target: fc.string({ maxLength: 300, size: 'max' }),
  });
  const property = fc.property(fc.array(entry), fc.integer({ min: 1, max: 50 }), (parts, step) => {
    const entries = parts.map((part) => ({ ...blankEntry('', 'symlink'), ...part }));
    const tree = Buffer.concat(entries.map((one) => encodeEntry(one)));
    const decoder = new TreeDecoder();
    const decoded = [];
    for (let at = 0; at < tree.length; at += step) decoded.push(...decoder.push(tree.subarray(at, at + step)));
    decoder.end();
    expect(decoded).toEqual(entries);
  });
  fc.assert(property, seeded);
});

test('fields from a later release are skipped', () => {
  const record = new RecordWriter()
    .number(99, 5)
    .bytes(1, Buffer.from('name'))
    .bytes(200, Buffer.from('acl'))
    .number(2, 1)
    .view();
  expect(readEntry(record, 0, record.length)).toEqual(blankEntry('name', 'file'));
});

test('a sealed object opens only as its own kind, and never seals the same way twice', () => {
  const plain = Buffer.from('text '.repeat(1000));
  const sealed = seal(master, 'snapshot', plain);
  expect(sealed.length).toBeLessThan(200);
  expect(unseal(master, 'snapshot', sealed)).toEqual(plain);
  expect(() => unseal(master, 'index', sealed)).toThrow('authentication');
  expect(seal(master, 'snapshot', plain)).not.toEqual(sealed);
});

test('cuts depend on the key, keep their bounds, and include every certain cut', () => {
  const data = seededBytes(1, 48 * 1024 * 1024);
  const cutsBy = (chunker) => {
    const cuts = [0];
    while (cuts.at(-1) < data.length) cuts.push(cuts.at(-1) + chunker.cut(data.subarray(cuts.at(-1))));
    return cuts;
  };
  const chunker = new Chunker(master);
  const cuts = cutsBy(chunker);
  // Were these to move, every large file would be stored again.
  expect(cuts.slice(0, 8)).toEqual([0, 1116849, 1674202, 2362040, 2968143, 3829344, 4483616, 5320539]);
  const lengths = cuts.slice(1, -1).map((cut, at) => cut - cuts[at]);
  expect(Math.min(...lengths)).toBeGreaterThanOrEqual(MIN_CHUNK);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(MAX_CHUNK);
  for (let offset = 1e6; offset < 36e6; offset += 3e6)
    expect(cuts).toContain(offset + chunker.certainCut(data.subarray(offset)));
  expect(cutsBy(new Chunker(seededBytes('other', 32)))).not.toEqual(cuts);
});

test.each([
  ['C:\\Users\\sam', '/C/Users/sam'],
  ['\\\\nas\\share\\x', '/UNC/nas/share/x'],
])('%s has a tree path', (windows, tree) => {
  expect([toTreePath(windows), sourcePath(tree, 'win32')]).toEqual([tree, windows]);
});

test('times keep their offset, and one that could be read two ways is refused', () => {
  const { start, offset } = parseMoment('2026-03-01T18:30:00-03:30');
  expect(isoWithOffset(start, offset)).toBe('2026-03-01T18:30:00.000-03:30');
  expect(parseMoment('25/12/2026')).toEqual(parseMoment('2026-12-25'));
  expect(() => parseMoment('01/02/2026')).toThrow('2026-02-01 or 2026-01-02');
  for (const text of ['2026-02-30', '2026-01-01T25:00', '2026-13-01', 'soon'])
    expect(() => parseMoment(text)).toThrow('not a valid');
});
