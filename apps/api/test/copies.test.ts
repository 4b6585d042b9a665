import { renameSync } from 'node:fs';
import { writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { prepare, startServer } from './served.js';

test('the status knows how a copy went at each destination', async () => {
  const box = prepare('[jobs.docs]\nsources = ["source"]\nthreads = 1\ncopy_to = ["one", "two"]\n');
  writeTree(box.source, { a: '1' });
  await box.backup({ name: 'docs' });
  const server = await startServer(box);
  const copies = async () => (await server.get('/v1/status')).backups[0].copies;
  const current = { current: true, error: null };
  expect(await server.run('/v1/copy?job=docs')).toMatchObject({ status: 'succeeded' });
  expect(await copies()).toMatchObject([current, current]);

  renameSync(`${box.root}/one`, `${box.root}/unplugged`);
  await box.backup({ name: 'docs' });
  expect(await server.run('/v1/copy?job=docs')).toMatchObject({ status: 'failed' });
  expect(await copies()).toMatchObject([{ current: false, error: expect.stringContaining('one') }, current]);
});
