import { chownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { applySteps } from '../../src/schedule/apply.js';

test.runIf(process.getuid?.() === 0)("what root installs in a user's home is that user's", () => {
  const home = tempFolder();
  chownSync(home, 4200, 4200);
  const unit = join(home, 'config/user/a.timer');
  const write = { action: 'write', path: unit, content: '', encoding: 'utf8' };
  applySteps([write, { action: 'copy', from: unit, path: join(home, 'bin/holdfast') }], {});
  const owners = readdirSync(home, { recursive: true }).map((name) => statSync(join(home, name)).uid);
  expect(owners).toEqual([4200, 4200, 4200, 4200, 4200]);
});
