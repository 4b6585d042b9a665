import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import { seededBytes } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { Grid } from '../src/parity/grid.js';
import { decodeShape, encodeShape, SLICE } from '../src/parity/group.js';
import { SliceSums } from '../src/parity/slice-sums.js';

// Only its CommonJS build finds its own WebAssembly file.
const { ReedSolomonErasure } = createRequire(import.meta.url)('@digitaldefiance/reed-solomon-erasure.wasm');

test("a pack's slice sums give the checksum of any part of it", () => {
  const bytes = seededBytes(5, 5 * SLICE + 9);
  const sums = new SliceSums(bytes);
  const places = [0, 1, SLICE - 1, SLICE, SLICE + 1, 3 * SLICE, 4 * SLICE + 77, 5 * SLICE, bytes.length];
  for (const start of places)
    for (const end of places.filter((one) => one > start))
      expect(sums.of(start, end), `${start} to ${end}`).toBe(crc32(bytes.subarray(start, end)));
});

test.each([1, 7, 252])('the parity of %i rows is that of an independent Reed-Solomon coder', (rows) => {
  const shards = Buffer.concat([seededBytes(rows, rows * 2 * SLICE - 100)], 256 * 2 * SLICE);
  const grid = new Grid(2);
  for (let slot = 0; slot < 2 * rows; slot++)
    grid.addSlice(slot, shards.subarray(slot * SLICE, Math.min((slot + 1) * SLICE, rows * 2 * SLICE - 100)));
  expect(ReedSolomonErasure.fromCurrentDirectorySync().encode(shards, 252, 4)).toBe(ReedSolomonErasure.RESULT_OK);
  const parity = Buffer.concat(Array.from({ length: 8 }, (_, at) => grid.parity(at)));
  expect(parity.some((byte) => byte !== 0)).toBe(true);
  expect(parity.equals(shards.subarray(252 * 2 * SLICE))).toBe(true);
});

test('a description that is damaged, or asks for what cannot be, is not believed', () => {
  const id = 'ab'.repeat(32);
  const shape = { columns: 2, members: [{ id, size: 9000 }] };
  const bytes = encodeShape(shape);
  expect(decodeShape(bytes)).toEqual(shape);
  for (let at = 0; at < bytes.length; at++) {
    expect(decodeShape(bytes.subarray(0, at))).toBeUndefined();
    expect(decodeShape(Buffer.from(bytes.map((byte, place) => (place === at ? byte ^ 1 : byte))))).toBeUndefined();
  }
  const sized = (size: number) => ({ members: [{ id, size }] });
  for (const wrong of [{ columns: 0 }, { columns: 2 ** 31 }, { members: [] }, sized(0), sized(2 ** 31)])
    expect(decodeShape(encodeShape({ ...shape, ...wrong }))).toBeUndefined();
});
