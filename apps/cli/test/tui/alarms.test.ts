import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { listSnapshots } from '@holdfast/repository';
import { Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test, vi } from 'vitest';
import { Mounted } from './mounted.js';

test('an alarm is acknowledged after a question, and its good snapshot stays pinned', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'text' });
  await box.backup();
  rmSync(join(box.source, 'file'));
  await box.backup();
  const ui = new Mounted(box);
  await ui.shows('has become');
  ui.type('sa');
  await ui.shows('Close the alarm');
  ui.type('y');
  const pins = async () => (await box.open(listSnapshots))[0].pins;
  await vi.waitFor(async () => expect(await pins()).toMatchObject([{ by: 'user' }]), 30_000);
});
