import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { filesUnder, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('nothing is deleted when the snapshot does not name all that it failed to store', async () => {
  const box = new Sandbox();
  writeTree(box.source, { kept: '' });
  const unread = Array.from({ length: 101 }, (_, at) => `unread-${at}`);
  await box.backup({ sources: [box.source, ...unread.map((name) => join(box.source, name))] });
  writeTree(box.source, Object.fromEntries(unread.map((name) => [name, 'the only copy'])));
  fs.rmSync(join(box.source, 'kept'));
  const result = await box.restore('latest', { inPlace: true, delete: true });
  expect(filesUnder(box.source)).toHaveLength(102);
  expect(result).toMatchObject({ deleted: 0, warnings: [{ message: expect.stringContaining('Nothing is deleted') }] });
});

test.each([{ repo: 'a file' }, { 'repo/packs/a': 'a folder' }])(
  'the repository is not cleared where the snapshot has %o',
  async (tree) => {
    const box = new Sandbox();
    writeTree(box.source, tree);
    await box.backup();
    const before = filesUnder(box.location);
    await box.restore('latest', { to: box.root, paths: [join(box.source, 'repo')], overwrite: true, delete: true });
    expect(filesUnder(box.location)).toEqual(expect.arrayContaining(before));
  },
);

const inOwnMounts = (...command) => spawnSync('unshare', ['-Urm', ...command], { encoding: 'utf8', timeout: 25_000 });

test.runIf(inOwnMounts('true').status === 0)('a disk that --one-file-system left out is not cleared', async () => {
  const box = await new Sandbox().init();
  writeTree(box.source, { 'disk/': '', file: '' });
  const script = `
    import { backup, restore } from '@holdfast/core';
    import { selectSnapshot, withRepository } from '@holdfast/repository';
    const [source, options] = process.argv.slice(1);
    await withRepository(JSON.parse(options), async (repository) => {
      await backup(repository, { sources: [source], oneFileSystem: true, threads: 1 });
      await restore(repository, selectSnapshot(repository, 'latest'), { inPlace: true, delete: true, threads: 1 });
    });`;
  const steps = `cd "$0" && mount -t tmpfs none "$1/disk" && touch "$1/disk/precious" &&
    "$3" --input-type=module -e "$4" "$1" "$2" && ls "$1/disk"`;
  const values = [import.meta.dirname, box.source, JSON.stringify(box.options()), process.execPath, script];
  expect(inOwnMounts('sh', '-c', steps, ...values)).toMatchObject({ status: 0, stdout: 'precious\n' });
});
