import { randomBytes } from 'node:crypto';
import {
  blankEntry,
  decodeIndex,
  decodeToc,
  encodeEntry,
  encodeIndex,
  encodeToc,
  parseJson,
  parseKeyFile,
  RecordWriter,
  refTo,
  seal,
  splitBlock,
  TreeDecoder,
  toSnapshotRecord,
  unseal,
  wrapKey,
} from '@holdfast/repository';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tocOf } from '../../src/upkeep/check/inspect-pack.js';

const master = randomBytes(32);
const refs = Buffer.concat([refTo(Buffer.from('one')), refTo(Buffer.from('two'))]);
const toc = encodeToc({ kind: 'data', level: 3, blocks: [{ offset: 4, length: 90, refs }] });
const entry = { ...blankEntry('name', 'file'), content: refs, attributes: [{ name: 'user.x', value: refs }] };
const totals = { created: 1, files: 1, folders: 1, bytes: 1, sources: ['/a'], tags: [], warnings: [] };
const snapshot = { name: 'n', host: 'h', platform: 'linux', time: '2024-01-01T00:00Z', tree: '', ...totals };

function decodeTree(bytes: Buffer) {
  const decoder = new TreeDecoder();
  decoder.push(bytes.subarray(0, 7));
  decoder.push(bytes.subarray(7));
  decoder.end();
}

const DECODERS = {
  'table of contents': [toc, decodeToc],
  index: [
    encodeIndex([{ id: 'ab'.repeat(32), size: 200, toc }]),
    (bytes) => decodeIndex(bytes).map((pack) => decodeToc(pack.toc)),
  ],
  block: [Buffer.from('onetwo\x03\0\0\0\x03\0\0\0\x02\0\0\0'), splitBlock],
  tree: [Buffer.concat([encodeEntry(entry), encodeEntry(blankEntry('other', 'dir'))]), decodeTree],
  snapshot: [Buffer.from(JSON.stringify(snapshot)), (bytes) => toSnapshotRecord(parseJson(bytes, 'snapshot'))],
  key: [await wrapKey(master, 'password', { N: 16, r: 1, p: 1 }, 0), parseKeyFile],
  'end of a pack': [
    Buffer.concat([seal(master, 'toc', toc, 0), Buffer.of(toc.length + 54, 0, 0, 0)]),
    (bytes) => tocOf(master, bytes),
  ],
};

/** A sample with a few stretches replaced, often by the bytes that make the largest lengths. */
function mutantsOf(sample: Buffer) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0xff));
  const edit = fc.tuple(fc.nat(sample.length), fc.nat(8), fc.array(byte, { maxLength: 8 }));
  return fc
    .tuple(fc.array(edit, { minLength: 1, maxLength: 3 }), fc.option(fc.nat(sample.length), { freq: 2 }))
    .map(([edits, end]) => {
      const bytes = [...sample];
      for (const [at, removed, added] of edits) bytes.splice(at, removed, ...added);
      return Buffer.from(bytes.slice(0, end ?? undefined));
    });
}

function outcome(decode: () => unknown) {
  try {
    return decode();
  } catch (error) {
    if (error.code !== 'damaged') throw error;
    return 'damaged';
  }
}

test.each(Object.keys(DECODERS))('%s: any mutant decodes or is called damaged', (name) => {
  const [sample, decode] = DECODERS[name];
  decode(sample);
  const settles = (bytes) => void outcome(() => decode(bytes));
  fc.assert(fc.property(mutantsOf(sample), settles), { seed: 3, numRuns: 1000 });
});

test.each([0, 3])('no mutant of an object sealed at level %i opens', (level) => {
  const sealed = seal(master, 'block', Buffer.alloc(300, 'text'), level);
  const refused = (bytes) => bytes.equals(sealed) || outcome(() => unseal(master, 'block', bytes)) === 'damaged';
  fc.assert(fc.property(mutantsOf(sealed), refused), { seed: 3, numRuns: 1000 });
});

test('a huge length is refused without being allocated', () => {
  const sealed = seal(master, 'block', Buffer.alloc(300));
  sealed[37] ^= 0xff;
  const vast = Buffer.from(refs).fill(0xff, 32, 36);
  const costly = JSON.parse(DECODERS.key[0].toString());
  costly.scrypt.N = 2 ** 30;
  const before = process.memoryUsage().arrayBuffers;
  for (const decode of [
    () => unseal(master, 'block', sealed),
    () => splitBlock(Buffer.alloc(12, 0xff)),
    () => decodeTree(new RecordWriter().varint(2 ** 29).view()),
    () => decodeTree(new RecordWriter().varint(2 ** 40).view()),
    () =>
      decodeIndex(
        new RecordWriter()
          .varint(10)
          .varint(2 ** 31)
          .view(),
      ),
    () => decodeToc(encodeToc({ kind: 'data', level: 0, blocks: [{ offset: 4, length: 2 ** 31, refs }] })),
    () => decodeToc(encodeToc({ kind: 'data', level: 0, blocks: [{ offset: 4, length: 90, refs: vast }] })),
    () => parseKeyFile(Buffer.from(JSON.stringify(costly))),
  ]) {
    expect(outcome(decode)).toBe('damaged');
  }
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
});
