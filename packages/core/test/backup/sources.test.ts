import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { listSnapshots } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { describeTree, IN_MEMORY, Sandbox, seededBytes, tempFolder, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test } from 'vitest';

const names = async (box, extra) => Object.keys(describeTree((await box.restore('latest', {}, extra)).folder)).slice(1);

test('excludes follow gitignore, from options and from a .holdfastignore in any folder', async () => {
  const box = new Sandbox();
  const files = [
    'a.log',
    'keep.log',
    'top',
    'build/x',
    'whole/path',
    'line\nbreak.log',
    '[odd]/top',
    '[odd]/build/y',
    '[odd]/here',
    '[odd]/in/here',
    '[odd]/in/z.tmp',
    'z.tmp',
  ];
  writeTree(box.source, Object.fromEntries(files.map((file) => [file, 'x'])));
  writeTree(box.source, { '[odd]/.holdfastignore': '\ufeff# comment\r\n*.tmp  \r\n/here\r\n!build/' });
  await box.backup({ excludes: ['*.log', '!keep.log', '/top', 'build/', join(box.source, 'whole/path')] });
  expect(await names(box)).toEqual([
    '[odd]',
    '[odd]/.holdfastignore',
    '[odd]/build',
    '[odd]/build/y',
    '[odd]/in',
    '[odd]/in/here',
    '[odd]/top',
    'keep.log',
    'whole',
    'z.tmp',
  ]);
});

test('a tagged cache is left out only when its tag is valid', async () => {
  const box = new Sandbox();
  writeTree(box.source, {
    'real/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55\n',
    'real/x': '',
    'fake/CACHEDIR.TAG': 'no',
    'fake/x': '',
  });
  await box.backup({ excludeCaches: true });
  expect(await names(box)).toEqual(['fake', 'fake/CACHEDIR.TAG', 'fake/x', 'real', 'real/CACHEDIR.TAG']);
});

test('a source inside an excluded folder of another source is stored', async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'skip/other': '', 'skip/deep/wanted/file': '' });
  await box.backup({ sources: [box.source, join(box.source, 'skip/deep/wanted')], excludes: ['skip/'] });
  expect(await names(box)).toEqual(['skip', 'skip/deep', 'skip/deep/wanted', 'skip/deep/wanted/file']);
});

test('a link named as a source is followed, and restored in place through the same link', async () => {
  const box = new Sandbox();
  writeTree(box.root, { 'real/photo': 'pixels', 'source/photos': { link: '../real' } });
  const link = join(box.source, 'photos');
  await box.backup({ sources: [link] });
  fs.rmSync(join(box.root, 'real/photo'));
  expect((await box.restore('latest', { paths: [], inPlace: true })).warnings).toEqual([]);
  expect([fs.readlinkSync(link), fs.readFileSync(join(box.root, 'real/photo'), 'utf8')]).toEqual(['../real', 'pixels']);
});

test('the repository and the catalog are left out of a source that holds them', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'x' });
  const inside = { location: join(box.source, 'repo'), folders: foldersUnder(join(box.source, 'home')) };
  const { notes, warnings } = await box.backup({}, inside);
  expect(warnings).toEqual([]);
  expect(notes.map(({ path }) => path)).toContain(inside.location);
  expect(await names(box, inside)).toEqual(['file', 'home']);
});

test('a socket is noted, and a missing source is a warning unless it is the only one', async () => {
  const box = new Sandbox();
  writeTree(box.source, { file: 'x' });
  const server = createServer().listen(join(box.source, 'socket'));
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const missing = join(box.root, 'missing');
  const { notes, warnings } = await box.backup({ sources: [box.source, missing] });
  expect([notes, warnings].map((list) => list.map(({ path }) => path))).toEqual([
    [join(box.source, 'socket')],
    [missing],
  ]);
  await expect(box.backup({ sources: [missing] })).rejects.toMatchObject({
    code: 'failed',
    message: expect.stringContaining(missing),
  });
  expect(await box.open(listSnapshots)).toHaveLength(1);
});

test('a file deleted during the scan is only noted', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { 'a-first': seededBytes(1, 42e6 + 1), 'b-large': seededBytes(2, 73e6 + 1) });
  // With one thread, the first pack is uploaded while the second file is listed but not yet opened or finished.
  const wrapStorage = (storage) => {
    const put = storage.put.bind(storage);
    storage.put = (key, ...rest) => {
      if (key.startsWith('packs/')) fs.rmSync(join(box.source, 'b-large'), { force: true });
      return put(key, ...rest);
    };
    return storage;
  };
  const { notes, warnings } = await box.backup({}, { wrapStorage });
  expect(warnings).toEqual([]);
  expect(notes).toEqual([{ path: join(box.source, 'b-large'), message: 'Deleted during the backup.' }]);
});

test.each([30, 70])('a file of %i MiB that never stops changing is stored with a warning', async (mebibytes) => {
  const box = new Sandbox(IN_MEMORY);
  // On a busy disk the writer can wait for the journal through a whole read, and the file then has stopped changing.
  const path = join(tempFolder(fs.existsSync('/dev/shm') ? '/dev/shm' : undefined), 'busy');
  fs.writeFileSync(path, seededBytes(1, mebibytes * 1024 * 1024));
  const script =
    "const fs = require('fs'), f = fs.openSync(process.argv[1], 'r+'); console.log(); for (let n = 0; ; n++) fs.writeSync(f, String(n), 0)";
  const writer = spawn(process.execPath, ['-e', script, path]);
  onTestFinished(() => writer.kill('SIGKILL'));
  await once(writer.stdout, 'data');
  const { warnings, bytes } = await box.backup({ sources: [path] });
  expect(warnings).toEqual([{ path, message: expect.stringContaining('kept changing') }]);
  expect(bytes).toBe(mebibytes * 1024 * 1024);
});
