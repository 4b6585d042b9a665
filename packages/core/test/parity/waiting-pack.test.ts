import { filesUnder, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a bit that changes during the upload of a later pack ends the backup, and gets into no parity', async () => {
  const box = new Sandbox();
  writeTree(box.source, { big: seededBytes(1, 45 * 2 ** 20 + 1) });
  const packs: string[] = [];
  const wrapStorage = (storage) => {
    const put = storage.put.bind(storage);
    storage.put = async (key, bytes, options) => {
      await put(key, bytes, options);
      if (key.startsWith('packs/') && packs.push(key) === 3) bytes[bytes.length >> 1] ^= 1;
    };
    return storage;
  };
  await expect(box.backup({ compression: 'off' }, { parity: 5, wrapStorage })).rejects.toThrow('A pack');
  expect(filesUnder(box.location)).toContain(packs[0]);
  expect(filesUnder(box.location)).not.toContain(packs[2]);
  expect(filesUnder(box.location).filter((key) => /^(snapshots|parity)\/[0-9a-f]{64}$/.test(key))).toEqual([]);
});
