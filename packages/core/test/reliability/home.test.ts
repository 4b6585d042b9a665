import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { forget, restore } from '@holdfast/core';
import { listSnapshots, selectSnapshot } from '@holdfast/repository';
import { CliSandbox, describeTree, filesUnder, writeTree } from '@holdfast/testkit';
import { describe, expect, test } from 'vitest';

const isRoot =
  process.getuid?.() === 0 &&
  (process.env.HOLDFAST_REQUIRE_SERVERS || spawnSync('unshare', ['-m', 'true']).status === 0);
const USER = 4100;
// The capability lets it read the program, wherever that is checked out, and write nothing more.
const AS_USER = [
  'setpriv',
  `--reuid=${USER}`,
  `--regid=${USER}`,
  '--clear-groups',
  '--inh-caps=+dac_read_search',
  '--ambient-caps=+dac_read_search',
];
const after = (script) => ['unshare', '-mu', 'sh', '-ec', `${script}; exec "$@"`, 'sh'];
const catalogsIn = (folder) => filesUnder(folder).filter((name) => name.endsWith('catalog.db'));

async function backedUp() {
  const box = new CliSandbox();
  writeTree(box.source, { 'a/file': 'x' });
  await box.backup();
  const notices = [];
  return { box, notices, listening: { onNotice: (message) => notices.push(message) } };
}

/** SQLite then fails as it does on a full disk. */
function fill({ catalog }) {
  const { db } = catalog.connection;
  db.pragma('max_page_count = 1');
  db.exec('CREATE TABLE filler AS SELECT zeroblob(10000000)');
}

test('work whose catalog fills its disk midway runs again with a temporary one, which is then removed', async () => {
  const { box, notices, listening } = await backedUp();
  const folder = await box.open((repository) => {
    if (repository.cacheFolder.startsWith(box.home)) fill(repository);
    expect(listSnapshots(repository)).toHaveLength(1);
    return repository.cacheFolder;
  }, listening);
  expect(notices).toEqual([expect.stringMatching(/disk is full.*temporary/)]);
  expect(fs.existsSync(folder)).toBe(false);
});

test('a catalog that fails after `latest` was forgotten does not cost a second snapshot', async () => {
  const { box } = await backedUp();
  await box.backup();
  const work = async (repository) => {
    await forget(repository, ['latest']);
    fill(repository);
  };
  await expect(box.open(work)).rejects.toThrow('after snapshots had been removed');
  expect(await box.open((repository) => listSnapshots(repository))).toHaveLength(1);
});

test('a disk that cannot hold the shared memory of a write-ahead log does not stop a backup or a restore', async () => {
  const { box, notices, listening } = await backedUp();
  fs.symlinkSync('nowhere/at/all', `${await box.open(({ catalog }) => catalog.path)}-shm`);
  await box.backup({}, listening);
  expect((await box.restore('latest', {}, listening)).files).toBe(1);
  expect(notices).toEqual(Array(2).fill(expect.stringContaining('temporary')));
});

test('a restore goes on when listings can no longer be cached', async () => {
  const { box, notices, listening } = await backedUp();
  const result = await box.open((repository) => {
    fs.rmSync(repository.trees.cache.folder, { recursive: true });
    fs.writeFileSync(repository.trees.cache.folder, '');
    return restore(repository, selectSnapshot(repository, 'latest'), { to: join(box.root, 'to'), threads: 1 });
  }, listening);
  expect(result).toMatchObject({ files: 1, warnings: [] });
  expect(notices).toEqual([expect.stringContaining('held in memory')]);
});

describe.runIf(isRoot)('as root', () => {
  test('a full home stops neither a backup nor a restore', async () => {
    const { box } = await backedUp();
    const prefix = after('mount -t tmpfs -o size=64k none home; cat /dev/zero >home/filler 2>/dev/null || true');
    for (const words of [
      ['backup', box.source],
      ['restore', 'latest', box.source, '--to', 'to'],
    ])
      expect((await box.ok(words, { prefix })).stderr).toContain('temporary');
    expect(describeTree(join(box.root, 'to/source'))).toEqual(describeTree(box.source));
  });

  test('a restore needs no HOME, no account and no temporary folder', async () => {
    const { box } = await backedUp();
    execFileSync('chown', ['-R', `${USER}:${USER}`, box.root]);
    const shut = 'for d in /tmp /var/tmp /dev/shm; do mount --rbind $d $d; mount -o remount,bind,ro $d; done';
    const prefix = [...after(`mount --bind ${box.root} ${box.root}; ${shut}`), ...AS_USER];
    const env = { HOME: undefined, HOLDFAST_HOME: undefined, TMPDIR: '/nonexistent' };
    const { stderr } = await box.ok(['restore', 'latest', box.source, '--to', join(box.root, 'to')], { prefix, env });
    expect(stderr).toContain('temporary one is held in memory');
    expect(describeTree(join(box.root, 'to/source'))).toEqual(describeTree(box.source));
  });

  test('a backup with `sudo -E` leaves nothing to root, and what an old one left stops nothing', async () => {
    const box = new CliSandbox();
    writeTree(box.source, { file: 'x' });
    execFileSync('chown', ['-R', `${USER}:${USER}`, box.root]);
    const env = { HOLDFAST_HOME: undefined, HOLDFAST_REPO: undefined, HOLDFAST_PASSWORD: undefined };
    await box.ok(['backup', box.source], { env });
    expect(catalogsIn(box.env.HOME)).toHaveLength(1);
    expect(execFileSync('find', [box.env.HOME, '!', '-uid', String(USER)]).toString()).toBe('');
    expect((await box.ok(['backup', box.source], { env, prefix: AS_USER })).stderr).not.toContain('Cannot');

    execFileSync('find', [box.env.HOME, '-name', '*.db', '-exec', 'chown', '0:0', '{}', '+']);
    const { stderr } = await box.ok(['restore', 'latest', '--to', 'to'], { env, prefix: AS_USER });
    expect(stderr).toMatch(/temporary.*chown/);
    expect(stderr).toContain('run history');
  });

  test('two machines with one home keep apart, and a renamed one keeps what it had', async () => {
    const { box } = await backedUp();
    // As an earlier release left them.
    for (const name of filesUnder(box.home).filter((name) => name.endsWith('/machine')))
      fs.rmSync(join(box.home, name));
    const on = (id, name) => {
      fs.writeFileSync(join(box.root, id), id);
      return { prefix: after(`mount --bind ${id} /etc/machine-id; hostname ${name}`) };
    };
    const backUp = async (machine) => (await box.ok(['backup', box.source, '-n', 'set', '--json'], machine)).json;
    await backUp(on('first', 'desk'));
    expect(catalogsIn(box.home)).toHaveLength(1);
    await backUp(on('second', 'desk'));
    expect(catalogsIn(box.home)).toHaveLength(2);
    expect((await backUp(on('first', 'renamed'))).bytesRead).toBe(0);
    expect(catalogsIn(box.home)).toHaveLength(2);
    expect((await box.ok(['log', '--json'], on('second', 'desk'))).stdout.match(/"queuedAt"/g)).toHaveLength(1);
  });
});
