import { symlinkSync, writeFileSync } from 'node:fs';
import { LocalStorage, listAll } from '@holdfast/storage';
import { tempFolder } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';

test.each([
  ['quick', 0],
  ['slow', 1000],
])('links that lead through a file do not end the listing of a %s disk', async (_, milliseconds) => {
  const folder = tempFolder();
  // A slow disk is looked at in another way from the second batch of names on.
  const names = Array.from({ length: 200 }, (_, at) => `${at}`);
  for (const name of names) {
    writeFileSync(`${folder}/${name}`, '');
    symlinkSync(`${name}/beneath`, `${folder}/${name}-link`);
  }
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += milliseconds));
  onTestFinished(() => clock.mockRestore());
  const listed = await listAll(new LocalStorage(folder), '');
  expect(listed.map(({ key }) => key).sort()).toEqual(names.sort());
});
