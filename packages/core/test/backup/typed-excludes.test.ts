import { chmodSync, cpSync, readFileSync, renameSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffWithDisk } from '@holdfast/core';
import { listSnapshots } from '@holdfast/repository';
import { filesUnder, IN_MEMORY, Sandbox, settle, writeTree } from '@holdfast/testkit';
import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.unstubAllEnvs());

function boxWith(files) {
  const box = new Sandbox(IN_MEMORY);
  vi.stubEnv('HOME', box.root);
  writeTree(box.source, Object.fromEntries(files.map((file) => [file, 'x'])));
  return box;
}

async function dryRun(box, options) {
  const { entries, notes } = await box.backup({ dryRun: true, listEntries: true, ...options });
  const lines = entries.map(({ action, path, rule }) =>
    [action, path.slice(box.source.length + 1), rule].join(' ').trim(),
  );
  return { lines: lines.slice(1), notes };
}

test('paths as people type them are left out, and diff and restore read them the same way later', async () => {
  const hidden = ['a', 'b', 'c', 'd', 'e', 'f/file', 'g', 'in/deep/h', '$RECYCLE.BIN/x', '~$lock', '$tf/x'];
  const box = boxWith([...hidden, 'in/a', 'in/c', 'kept']);
  const typed = ['~/source/a', '$HOME/source/b', './c', `${box.root}/*/d`, 'source/e', '$\u007bHOME}/source/f/'];
  const excludes = [...typed, '%HOME%\\source\\g', '~/**/h', '$RECYCLE.BIN', '~$*', '$tf/*'];
  expect((await box.backup({ excludes })).notes).toEqual([]);
  expect(filesUnder((await box.restore()).folder)).toEqual(['in/a', 'in/c', 'kept']);

  vi.stubEnv('HOME', '/elsewhere');
  await box.open(async (repository) => {
    const changes = [];
    for await (const change of diffWithDisk(repository, listSnapshots(repository)[0])) changes.push(change);
    expect(changes).toEqual([]);
  });
  writeTree(box.source, { extra: '' });
  await box.restore('latest', { paths: [], inPlace: true, delete: true, spareExcluded: true });
  expect(filesUnder(box.source).sort()).toEqual([...hidden, 'in/a', 'in/c', 'kept'].sort());
});

test('gitignore patterns keep their meaning, and an unset variable is refused', async () => {
  const box = boxWith(['data', 'source/data', 'x', 'in/x', 'cache/y']);
  const sources = [box.source, join(box.source, 'cache')];
  expect(
    (await dryRun(box, { excludes: ['source/data', '/*/x', '*/x'] })).lines.filter((line) => /^excl/.test(line)),
  ).toEqual(['excluded in/x */x', 'excluded source/data source/data']);
  expect((await dryRun(box, { sources: sources.slice(1), excludes: ['cache/*'] })).lines).toEqual(['new cache/y']);
  await expect(box.backup({ excludes: ['$UNSET/x'] })).rejects.toThrow('$UNSET in "$UNSET/x" is not set');
});

test('notes name what a system pattern removed, and paths that matched nothing', async () => {
  const box = boxWith(['dev/x', 'media/a', 'media/b', 'built/x', 'old/in/x', 'tmp/x']);
  const harmless = ['/built', 'old/', 'old/in', '*.none', 'none/', '**/none', './tmp'];
  const { notes } = await box.backup({ excludes: ['/dev', '/media/*', '~/typo', 'Docs/Trash', ...harmless] });
  expect(notes).toEqual([
    { path: join(box.source, 'dev'), message: expect.stringContaining('Left out by /dev') },
    { path: join(box.source, 'media/a'), message: expect.stringContaining(`So are ${box.source}/media/b.`) },
    { path: '', message: 'The exclude patterns ~/typo, Docs/Trash matched nothing.' },
  ]);
});

test('a dry run lists every name, with the rule that leaves it out', async () => {
  const box = boxWith(['edited', 'same', 'cache/x', 'in/a.tmp', 'private/x']);
  await settle();
  await box.backup();
  writeTree(box.source, {
    edited: 'longer',
    'cache/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55',
    'in/.holdfastignore': '*.tmp',
  });
  expect((await dryRun(box, { excludes: ['~/source/private'], excludeCaches: true })).lines).toEqual([
    'folder cache',
    'new cache/CACHEDIR.TAG',
    'excluded cache/x CACHEDIR.TAG',
    'changed edited',
    'folder in',
    'new in/.holdfastignore',
    `excluded in/a.tmp *.tmp in ${box.source}/in/.holdfastignore`,
    'excluded private ~/source/private',
    'unchanged same',
  ]);
});

test('ignoreInode reads only files of another size or mtime, and still stores a new mode', async () => {
  const box = boxWith(['edited', 'mode', 'same']);
  for (const name of filesUnder(box.source)) utimesSync(join(box.source, name), 1e9, 1e9);
  await settle();
  await box.backup();
  // As after a remount, every inode and ctime is new.
  renameSync(box.source, join(box.root, 'before'));
  cpSync(join(box.root, 'before'), box.source, { recursive: true, preserveTimestamps: true });
  writeFileSync(join(box.source, 'edited'), 'y');
  chmodSync(join(box.source, 'mode'), 0o600);
  await settle();
  expect(await box.backup({ ignoreInode: true })).toMatchObject({ bytesRead: 1, files: { changed: 2, unchanged: 1 } });
  const { folder } = await box.restore();
  expect(filesUnder(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['y', 'x', 'x']);
  expect(statSync(join(folder, 'mode')).mode & 0o777).toBe(0o600);
  expect((await box.backup()).bytesRead).toBe(2);
});

test('a whole path with wildcards keeps the meaning that it had for its snapshot', async () => {
  const box = boxWith(['d/file']);
  await box.backup();
  writeTree(box.source, { 'd/file': 'changed' });
  await box.open(async (repository) => {
    // With no `wildPaths`, the pattern matched nothing, and the folder was stored.
    const snapshot = { ...listSnapshots(repository)[0], excludes: [`${box.root}/*/d`] };
    const changes = [];
    for await (const change of diffWithDisk(repository, snapshot)) changes.push(change);
    expect(changes).toMatchObject([{ change: 'modified', path: join(box.source, 'd/file') }]);
  });
});
