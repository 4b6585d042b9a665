import * as fs from 'node:fs';
import { join } from 'node:path';
import { describeTree, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test } from 'vitest';

test.each([0o022, 0o077])(
  'modes and groups come back under umask %i, in a folder that hands on its group',
  async (umask) => {
    const box = new Sandbox();
    for (const [at, mode] of [0o644, 0o644, 0o755, 0o600, 0o644, 0o640, 0o444, 0o666, 0o4755].entries()) {
      writeTree(box.source, { [`file-${at}`]: `content ${at}` });
      fs.chmodSync(join(box.source, `file-${at}`), mode);
    }
    await box.backup();
    const to = join(box.root, 'shared');
    fs.mkdirSync(to);
    if (process.getuid() === 0) fs.chownSync(to, 0, 4321);
    fs.chmodSync(to, 0o2777);
    const before = process.umask(umask);
    onTestFinished(() => process.umask(before));
    const { folder, warnings } = await box.restore('latest', { to });
    expect(warnings).toEqual([]);
    expect(describeTree(folder)).toEqual(describeTree(box.source));
    expect(new Set(fs.readdirSync(folder).map((name) => fs.statSync(join(folder, name)).gid))).toEqual(
      new Set([process.getgid()]),
    );
  },
);
