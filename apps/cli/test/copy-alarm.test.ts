import { rmSync } from 'node:fs';
import { CliSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('copy exits 3 when the guard finds a loss at the destination', async () => {
  const box = new CliSandbox();
  const to = `${box.root}/copy`;
  writeTree(box.source, Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`${at}.txt`, `text ${at}`])));
  await box.backup({}, { location: to });
  rmSync(box.source, { recursive: true });
  writeTree(box.source, { 'left.txt': 'all that is left' });
  await box.backup();
  const { code, stderr } = await box.run(['copy', '--to', to]);
  expect(stderr).toContain('is pinned');
  expect(code).toBe(3);
});
