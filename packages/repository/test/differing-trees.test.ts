import { compareNames } from '@holdfast/system';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blankEntry, encodeEntry } from '../src/format/entry.js';
import { differingEntries } from '../src/format/tree.js';

const names = fc.constantFrom('a', 'a.b', 'b', 'é', '\udcff', '😀', '\uffee', 'n'.repeat(200));
const folders = fc.dictionary(names, fc.constantFrom(0o600, 0o644, 0o7), { noNullPrototype: true });
const entriesOf = (folder) =>
  Object.keys(folder)
    .sort(compareNames)
    .map((name) => ({ ...blankEntry(name, 'file'), mode: folder[name] }));
const treeOf = (folder) => Buffer.concat(entriesOf(folder).map(encodeEntry));

test('two trees differ in just the entries that one lacks or has in another form', () => {
  const only = (own, other) => entriesOf(own).filter(({ name, mode }) => other[name] !== mode);
  const property = fc.property(folders, folders, (a, b) => {
    expect(differingEntries(treeOf(a), treeOf(b))).toEqual([only(a, b), only(b, a)]);
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('a tree that is cut short is damage, even where both are cut alike', () => {
  const cut = treeOf({ a: 1, b: 2 }).subarray(0, -1);
  expect(() => differingEntries(cut, cut)).toThrow('cut short');
});
