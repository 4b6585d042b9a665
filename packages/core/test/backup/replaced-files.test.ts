import { join } from 'node:path';
import { CliSandbox, describeTree, settle, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

// Once the scan reads its first file, the later names of that folder become other things.
const PRELOAD = `
  const fs = require('node:fs');
  const { readSync } = fs;
  if (!require('node:worker_threads').isMainThread)
    fs.readSync = (file, bytes, ...rest) => {
      const count = readSync(file, bytes, ...rest);
      if (bytes.toString('latin1', 0, count) !== 'first') return count;
      fs.readSync = readSync;
      for (const name of ['folder', 'gone', 'link']) fs.unlinkSync('source/' + name);
      fs.symlinkSync('a', 'source/link');
      fs.mkdirSync('source/folder');
      fs.writeFileSync('source/folder/inner', 'new');
      return count;
    };`;

test.runIf(process.platform === 'linux')(
  'a file that becomes a link or a folder before its turn is stored as that',
  async () => {
    const box = await new CliSandbox().init();
    writeTree(box.source, { a: 'first', folder: 'old', gone: 'old', link: 'old' });
    writeTree(box.root, { 'preload.cjs': PRELOAD });
    await settle();
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(box.root, 'preload.cjs'))}` };
    const { json } = await box.ok(['backup', box.source, '--threads', '1', '--json'], { env });
    expect(json).toMatchObject({ files: { new: 3 }, warnings: [] });
    expect(json.notes.filter(({ message }) => message.startsWith('Deleted'))).toHaveLength(1);
    await box.backup();
    expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
  },
);
