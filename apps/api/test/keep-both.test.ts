import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { prepare, startServer } from './served.js';

test('a restore takes a time such as today, and keeps both versions', async () => {
  const box = prepare(null);
  writeTree(box.source, { a: 'old' });
  await box.backup();
  writeTree(box.restores, { 'source/a': 'new' });
  const server = await startServer(box, ['--restore-root', box.restores]);
  const { result } = await server.run('/v1/snapshots/today/restore', { to: '.', paths: [box.source], keepBoth: true });
  const files = [join(box.restores, 'source/a'), result.keptBoth[0].restoredAs];
  expect(files.map((file) => readFileSync(file, 'utf8'))).toEqual(['new', 'old']);
});
