import { chmodSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a restore says when it leaves a file with the right content open to more people', async () => {
  const box = new Sandbox();
  writeTree(box.source, { touched: 'x', secret: 'x' });
  const secret = join(box.source, 'secret');
  chmodSync(secret, 0o600);
  await box.backup();
  const restore = (more) => box.restore('latest', { paths: [], inPlace: true, ...more });
  utimesSync(join(box.source, 'touched'), 1, 1);
  expect((await restore()).notes).toEqual([]);

  chmodSync(secret, 0o644);
  expect(await restore()).toMatchObject({ warnings: [], notes: [{ message: expect.stringContaining(secret) }] });
  expect((await restore({ overwrite: true })).notes).toEqual([]);
  expect(statSync(secret).mode & 0o777).toBe(0o600);
});
