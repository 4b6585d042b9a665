import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { Mounted } from './mounted.js';

test('a restore names its snapshot and its alarm, and overwrites all but the password in use', async () => {
  const box = new Sandbox();
  const passwordFile = join(box.source, 'pw');
  writeTree(box.source, { notes: 'old', pw: 'the old password' });

  const numbered = (text) => Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`sub/${at}`, text + at]));
  writeTree(box.source, numbered('plain'));
  const before = (await box.backup({ name: 'docs' })).snapshot;
  writeTree(box.source, numbered('encrypted'));
  await box.backup({ name: 'docs' });
  writeTree(box.source, { notes: 'new', pw: PASSWORD });

  const ui = new Mounted(box, { flags: { location: box.location, passwordFile } });
  ui.type('s');
  await ui.shows('guard pin', 'alarm');
  ui.type('r');
  await ui.shows('1 file on disk would be overwritten', 'Not replaced', before.slice(0, 8), 'of the set docs');
  ui.type('y');
  await ui.shows('1 file overwritten', 'Not replaced');
  expect([join(box.source, 'notes'), passwordFile].map((file) => readFileSync(file, 'utf8'))).toEqual([
    'old',
    PASSWORD,
  ]);
});
