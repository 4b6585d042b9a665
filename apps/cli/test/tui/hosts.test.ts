import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD, Sandbox, writeTree } from '@holdfast/testkit';
import { test } from 'vitest';
import { Mounted } from './mounted.js';

test('the timeline of a shared set names each host', async () => {
  const box = new Sandbox();
  const passwordFile = join(box.root, 'pw');
  writeFileSync(passwordFile, PASSWORD);
  writeTree(box.source, { notes: 'text' });
  for (const host of ['attic', 'cellar']) await box.backup({ name: 'docs', host });
  const ui = new Mounted(box, { flags: { location: box.location, passwordFile } });
  ui.type('s');
  await ui.shows('attic', 'cellar');
});
