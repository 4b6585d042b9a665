import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { foldersUnder } from '@holdfast/system';
import { filesUnder, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('machines that create one repository at the same moment agree on one key', async () => {
  const box = new Sandbox();
  const ids = await Promise.all(
    [1, 2, 3, 4].map((n) => box.open(({ id }) => id, { folders: foldersUnder(join(box.root, `home-${n}`)) })),
  );
  expect(new Set(ids).size).toBe(1);
  expect(filesUnder(join(box.location, 'keys'))).toHaveLength(1);
});

test('a repository that has lost its marker still opens, and is never created over', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'x' });
  await box.backup();
  rmSync(join(box.location, 'holdfast.json'));
  await expect(box.open(() => {}, { create: 'always' })).rejects.toThrow('already a repository');
  expect((await box.restore()).files).toBe(1);
});

test('a password opens the repository however its accents were typed', async () => {
  const box = new Sandbox();
  const id = await box.open((repository) => repository.id, { password: 'caf\u00e9' });
  expect(await box.open((repository) => repository.id, { password: 'cafe\u0301' })).toBe(id);
});

test('a home that cannot be written does not stop a restore', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'x' });
  await box.backup();
  const notices = [];
  const extra = { folders: foldersUnder(join(box.source, 'file')), onNotice: (message) => notices.push(message) };
  expect((await box.restore('latest', {}, extra)).files).toBe(1);
  expect(notices).toEqual([expect.stringContaining('temporary')]);
});
