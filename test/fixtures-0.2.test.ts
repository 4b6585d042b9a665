import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { restore } from '@holdfast/core';
import { loadConfig } from '@holdfast/jobs';
import { knownRepository, selectSnapshot } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { describeTree, filesUnder, LockingBucket, WarmSandbox } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { knownWebhook } from '../packages/jobs/src/runs/known-webhooks.js';

// These files were written by release 0.2, in /srv on a host named desk. They are never made again.
const fixture = fileURLToPath(new URL('fixtures/release-0.2', import.meta.url));
const frozen = (name: string) => JSON.parse(fs.readFileSync(join(fixture, name), 'utf8'));

type Tree = Record<string, string>;
/** What each snapshot was taken of, oldest first: folders as they stood, and the bytes of dumps, streams and disks. */
const taken: Record<string, { trees: Record<string, Tree>; streams: Record<string, string> }> = frozen('expected.json');
const ids = Object.keys(taken);
const [good, alarmed] = ids as [string, string];

function thaw() {
  const box = new WarmSandbox();
  fs.cpSync(fixture, box.root, { recursive: true });
  fs.cpSync(join(fixture, 'state'), join(box.home, 'state'), { recursive: true });
  Object.assign(box.env, { HOLDFAST_REPO: undefined, HOLDFAST_PASSWORD: 'fixture' });
  return box;
}

/** Only root gets owners back. */
const withoutOwners = (tree: Tree) =>
  Object.entries(tree).map(([name, line]) => [name, line.replace(/ \d+:\d+ /, ' ')]);

function expectWhole(id: string, folder: string): void {
  const { trees, streams } = taken[id]!;
  for (const [path, tree] of Object.entries(trees))
    expect(withoutOwners(describeTree(join(folder, path)))).toEqual(withoutOwners(tree));
  for (const [path, text] of Object.entries(streams)) expect(fs.readFileSync(join(folder, path), 'utf8')).toBe(text);
}

test('files, dumps, streams, disks and imported snapshots of release 0.2 check and restore', async () => {
  const box = thaw();
  expect((await box.ok(['check', '--read-data', '--json'])).json).toMatchObject({
    ok: true,
    parity: { percent: 10, margin: 4, unprotectedObjects: 0 },
  });
  expect((await box.ok(['snapshots', '--json'])).json).toMatchObject([
    { id: good, users: { 1: 'daemon' }, dumps: ['/dumps/app.sql'], wildPaths: true, pins: [{ by: 'guard' }] },
    { id: alarmed, alarms: [{ good: { id: good } }], emptySources: ['/srv/photos'], lastCopies: [{}], watch: {} },
    { name: 'stream', stdin: true },
    { name: 'disk' },
    { imported: { tool: 'restic' }, tags: ['old'] },
    { imported: { tool: 'borg' }, tags: ['borg:monday'] },
  ]);
  await box.open(
    async (repository) => {
      for (const id of ids) {
        await restore(repository, selectSnapshot(repository, id), { to: join(box.root, id), threads: 1 });
        expectWhole(id, join(box.root, id));
      }
    },
    { location: join(box.root, 'repository'), password: 'fixture' },
  );
});

test('its parity and spares bring back every byte of a lost pack, bad sectors, and all keys, snapshots and pins', async () => {
  const box = thaw();
  const at = (...names: string[]) => join(box.root, 'repository', ...names);
  const folders = ['packs', 'keys', 'snapshots', 'pins'];
  const picture = () => folders.map((name) => describeTree(at(name), { metadata: false }));
  const before = picture();
  const [lost, rotten] = filesUnder(at('packs')) as [string, string];
  fs.rmSync(at('packs', lost));
  fs.writeFileSync(at('packs', rotten), 'rot', { flag: 'r+' });
  for (const name of folders.slice(1)) fs.rmSync(at(name), { recursive: true });
  await box.ok(['repair']);
  expect(picture()).toEqual(before);
});

test('its alarm is still open, so recover takes the good snapshot, and the job with it', async () => {
  const box = thaw();
  await box.ok(['recover', '-n', 'documents', '--to', 'out']);
  expectWhole(good, join(box.root, 'out'));
  const path = join(box.root, 'out/holdfast-recovered.toml');
  // The dump's command could have held a secret, so it is for the user to put back.
  fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace('name = "dumps/app.sql"', '$&\ncommand = "seq 3"'));
  expect((await loadConfig({ path })).jobs).toMatchObject([
    { name: 'documents', repository: { parity: 10 }, afterSnapshot: ['true'], copyTo: { location: '/srv/copy' } },
  ]);
});

test('its copy remembers what it has been sent, and its roll what must be there', async () => {
  const box = thaw();
  const listed = (await box.ok(['snapshots', '--repo', 'copy', '--json'])).json;
  for (const repo of ['repository', 'copy']) await box.ok(['acknowledge', '--unpin', '--repo', repo]);
  await box.ok(['forget', listed[0].id, '--repo', 'copy']);
  expect((await box.ok(['copy', '-n', 'documents', '--to', 'copy', '--json'])).json.copied).toHaveLength(0);
  fs.rmSync(join(box.root, 'copy/snapshots', listed[1].id));
  fs.rmSync(box.home, { recursive: true });
  expect((await box.run(['prune', '--repo', 'copy'])).code).toBe(4);
});

test('its locked copy comes back whole from a wrecked bucket', async () => {
  const box = thaw();
  const bucket = await LockingBucket.start();
  const { now, versions } = frozen('bucket.json');
  bucket.ahead = now - Date.now();
  for (const { key, data, ...lock } of versions) Object.assign(bucket.add(key, Buffer.from(data, 'base64')), lock);
  Object.assign(box.env, bucket.env, { HOLDFAST_REPO: 's3://bucket/locked' });
  bucket.wreck();
  await box.ok(['undelete']);
  const listed = (await box.ok(['snapshots', '--json'])).json;
  expect(listed).toMatchObject([{ pinned: true }, {}]);
  for (const [index, id] of [good, alarmed].entries()) {
    expect(listed[index].lockedUntil).toBeGreaterThan(now + 29 * 864e5);
    await box.ok(['restore', listed[index].id, '--to', id]);
    expectWhole(id, join(box.root, id));
  }
});

test('its state folder gives the runs, the known repositories and the last webhook', async () => {
  const box = thaw();
  const runs = (await box.ok(['log', '--json'])).json.filter(({ job }: { job?: string }) => job === 'documents');
  expect(runs.filter(({ kind }: { kind: string }) => kind === 'backup')).toMatchObject([
    { status: 'warnings', result: { snapshot: alarmed, copies: [{}] } },
    { status: 'succeeded', result: { snapshot: good } },
  ]);
  const folders = foldersUnder(box.home);
  expect(knownRepository(folders, '/srv/repository')).toBe(frozen('repository/holdfast.json').id);
  const config = { ...(await loadConfig({ cwd: box.root, env: {} })), path: '/srv/holdfast.toml' };
  expect(knownWebhook({ config, folders }, 'documents')).toEqual(config.jobs[0]!.webhook);
});

test('each of its settings means what it did', async () => {
  const { jobs } = await loadConfig({ path: join(fixture, 'every-key.toml') });
  const s3 = { region: 'eu-west-1', profile: 'backups', storageClass: 'STANDARD_IA', addressingStyle: 'path' };
  const login = { host: '127.0.0.1', port: 1, user: 'backup', passwordFile: '/srv/secret' };
  expect(jobs).toMatchObject([
    {
      repository: { parity: 5, s3: { ...s3, endpoint: 'http://127.0.0.1:1' } },
      backup: { host: 'desk', guard: false, lock: '30d', ignoreInode: true, readFrom: { '/srv': '/mnt/copy' } },
      keep: { daily: 7, minAge: '14d' },
      afterSnapshot: ['true'],
      desktop: false,
      webhook: { style: 'gotify' },
      copyTo: { location: '/mnt/usb' },
      furtherCopies: [
        { rcloneCommand: 'false', parity: 2, keep: { monthly: 12 } },
        { s3: { endpoint: 'http://127.0.0.1:2' }, lock: '1y' },
      ],
      dumps: [
        { name: 'list.txt', command: 'ls', timeoutMilliseconds: 2 * 36e5 },
        { runAs: 'postgres', excludeDatabases: ['scratch'], users: true, options: ['--no-comments'] },
        { preset: 'mariadb', databases: ['shop'], lockTables: true, ...login },
      ],
    },
    { backup: { snapshot: 'btrfs' }, webhook: { style: 'discord' } },
    { dumps: [{ preset: 'mysql' }], webhook: { style: 'slack' } },
  ]);
});
