import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { selectSnapshot } from '@holdfast/repository';
import { CliSandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('cat repeats nothing when the catalog proves corrupt partway', async () => {
  const box = new CliSandbox();
  const large = seededBytes(1, 16e6);
  const small = Object.fromEntries(Array.from({ length: 3000 }, (_, at) => [`small/${at}`, String(at)]));
  writeTree(box.source, { large, ...small });
  await box.backup();
  const { path, content } = await box.open(async (repository) => {
    let content = Buffer.from(selectSnapshot(repository, 'latest').tree, 'hex');
    for (const name of [...box.source.split('/').slice(1), 'large'])
      for await (const batch of repository.trees.batches(content))
        content = batch.find((entry) => entry.name === name).content;
    return { path: repository.catalog.path, content };
  });
  const catalog = readFileSync(path);
  const page = catalog.readUInt16BE(16);
  const lastChunk = content.subarray(-36, -4);
  for (let at = 0; at < catalog.length; at += page)
    if (catalog.subarray(at, at + page).includes(lastChunk)) catalog.fill(0xff, at, at + page);
  writeFileSync(path, catalog);
  const { bytes, stderr } = await box.ok(['cat', 'latest', join(box.source, 'large')]);
  expect(stderr).toContain('The catalog is corrupt');
  expect([bytes.length, bytes.equals(large)]).toEqual([large.length, true]);
});
