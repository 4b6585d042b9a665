import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { Mounted } from './mounted.js';

test('b keeps the file on disk, and restores beside it', async () => {
  const box = new Sandbox();
  writeTree(box.source, { notes: 'old' });
  await box.backup({ name: 'docs' });
  writeTree(box.source, { notes: 'new' });
  const ui = new Mounted(box, { flags: { location: box.location, password: PASSWORD } });
  await ui.shows('docs');
  ui.type('s');
  await ui.shows('Snapshots', 'restore');
  ui.type('r');
  await ui.shows('1 file on disk would be overwritten', 'keep both');
  ui.type('b');
  await ui.shows('Kept both versions of 1 file');
  const names = readdirSync(box.source).sort();
  expect(names.map((name) => readFileSync(join(box.source, name), 'utf8'))).toEqual(['new', 'old']);
});
