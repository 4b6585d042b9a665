import { readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copySnapshots, forget, pin } from '@holdfast/core';
import { loadConfig, repositoryOptions, runJob, typedLocation } from '@holdfast/jobs';
import { displayLocation } from '@holdfast/repository';
import { tempFolder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { jobSandbox } from './job-sandbox.js';

const KEEP_ONE = 'copy_to = { repository = "second", keep.last = 1 }';

async function copying(settings) {
  const made = await jobSandbox(settings);
  const { box, access, job } = made;
  const at = (name) => ({ location: join(box.root, name) });
  let round = 0;
  return {
    ...made,
    at,
    there: (name = 'second') => made.snapshots(at(name)),
    run(edit = { 'a.txt': `round ${round++}` }) {
      writeTree(box.source, edit);
      return runJob(access, job);
    },
    copy: (options, to = 'second') =>
      box.open((source) => box.open((destination) => copySnapshots(source, destination, options), at(to))),
  };
}

async function configOf(text) {
  const path = join(tempFolder(), 'holdfast.toml');
  writeFileSync(path, text);
  return loadConfig({ path });
}

test('each destination has its own rules and password, and one that fails stops no other', async () => {
  const { run, there, at, snapshots, runs } = await copying(`keep.last = 3
copy_to = ["all", "source", { repository = "second", keep.last = 1, password_command = "echo other" }, "nas:b"]`);
  await run();
  const { status, error, result } = await run();
  expect(status).toBe('failed');
  expect(error.message).toMatch(/copy after it failed\. To .*source: .* To nas:b: nas:b looks like a remote address/);
  expect(result.copy).toEqual(result.copies[0]);
  expect(result.copies.map(({ rotation }) => rotation?.removed.length)).toEqual([undefined, 1]);
  expect(await there('all')).toHaveLength(2);
  expect(await snapshots({ ...at('second'), password: 'other' })).toHaveLength(1);
  expect(
    runs({ kind: 'copy' })
      .slice(-4)
      .map((one) => one.status),
  ).toEqual(['succeeded', 'failed', 'succeeded', 'failed']);
});

test('what was rotated away is not sent again by any machine, unless it is named or pinned', async () => {
  const { box, run, there, copy } = await copying(KEEP_ONE);
  const ids = [];
  for (let round = 0; round < 3; round++) ids.push((await run()).result.snapshot);
  rmSync(box.home, { recursive: true });
  expect(await copy()).toMatchObject({ copied: [], alreadyThere: 1, rotatedAway: 2, bytesStored: 0 });
  expect((await copy({ snapshots: [ids[1]] })).copied).toMatchObject([{ id: ids[1] }]);

  await box.open((repository) => pin(repository, ids[0]));
  const { result } = await run();
  expect(result.copy.copied.map(({ id }) => id)).toEqual([ids[0], result.snapshot]);
  expect((await there()).map(({ pinned }) => pinned)).toEqual([true, false]);
});

test('what the destination has lost, or a set that it no longer has at all, is sent again', async () => {
  const { box, run, there, copy, at } = await copying('copy_to = "second"');
  await run();
  await run();
  rmSync(join(box.root, 'second/snapshots', (await there())[0].id));
  expect((await copy()).copied).toHaveLength(1);
  const ids = (await there()).map(({ id }) => id);
  await box.open((repository) => forget(repository, ids), at('second'));
  expect((await copy()).copied).toHaveLength(2);
});

test('receipts go with their originals', async () => {
  const { box, run, there } = await copying('keep.last = 1\ncopy_to = "second"');
  for (let round = 0; round < 3; round++) await run();
  expect(await there()).toHaveLength(3);
  expect(readdirSync(join(box.root, 'second/copied'))).toHaveLength(1);
});

test.each([
  ['the files are lost', false],
  ['the files are lost along with the first repository', true],
])('the last good snapshot outlasts rotation of the copy when %s', async (_, alsoRepository) => {
  const { box, run, there } = await copying(KEEP_ONE);
  await run();
  const [good] = await there();
  rmSync(join(box.source, 'a.txt'));
  if (alsoRepository) for (const folder of [box.location, box.home]) rmSync(folder, { recursive: true });
  expect((await run({})).result.warnings).toMatchObject([{ message: expect.stringContaining('is pinned') }]);
  await run({});
  expect(await there()).toMatchObject([{ id: good.id, pins: [{ by: 'guard' }] }, { files: 0 }]);
});

test('a copy is not rotated while the source is damaged', async () => {
  const { box, run, there } = await copying(KEEP_ONE);
  writeFileSync(join(box.location, 'snapshots', (await run()).result.snapshot), 'rot');
  expect((await run()).error.code).toBe('damaged');
  expect(await there()).toHaveLength(2);
});

test('a repository is not copied to itself under another name', async () => {
  const { box, run, copy } = await copying('');
  await run();
  symlinkSync(box.location, join(box.root, 'alias'));
  await expect(copy({}, 'alias')).rejects.toThrow('cannot be copied to itself');
});

test.each([
  [
    '[[jobs.a.copy_to]]\nrepository = "b"\nkeep.last = 1\n[[jobs.a.copy_to]]\nrepository = "c"\nkeep.last = 0',
    /line 8: "keep" would keep nothing/,
  ],
  ['copy_to = ["b", { keep.last = 1 }]', /line 3: "repository" must be text/],
  ['copy_to = [{ repository = "b", keep.last = 1 }, { repository = "./b", keep.last = 9 }]', /two sets of rules/],
  [
    'repository = "a"\ncopy_to = { repository = "b", keep.last = 1 }\n[jobs.b]\nsources = "s"\nname = "a"\nrepository = "b"',
    /shares its backup set/,
  ],
])('a mistake in copy_to is placed: %s', async (text, problem) => {
  await expect(configOf(`[jobs.a]\nsources = "s"\n${text}\n`)).rejects.toThrow(problem);
});

test('rclone_command serves only the address that it stands beside', async () => {
  const config = await configOf(`repository = "rclone:"
rclone_command = "ssh one"
jobs.same.sources = "s"
jobs.other = { sources = "s", repository = "rclone:drive:b", copy_to = { repository = "rclone:two", rclone_command = "ssh two" } }`);
  const commandOf = (location, job) =>
    repositoryOptions({ config, env: {}, flags: { location } }, job).storageOptions.rcloneCommand;
  expect(config.jobs.map((job) => commandOf(undefined, job))).toEqual(['ssh one', undefined]);
  expect(['rclone:', 'rclone:two', 'rclone:box:b'].map((location) => commandOf(location))).toEqual([
    'ssh one',
    'ssh two',
    undefined,
  ]);
});

test('a copy that is opened by its address has the settings that stand beside it', async () => {
  const config = await configOf(`ssh_key = "/own"
ssh_known_hosts = "/hosts"
jobs.a = { sources = "s", copy_to = [{ repository = "sftp://nas/b", ssh_key = "/other" }, { repository = "rclone:x:b", rclone_command = "ssh x" }] }`);
  const optionsAt = (location, flags) =>
    repositoryOptions({ config, env: {}, flags: { location, ...flags } }).storageOptions;
  expect(optionsAt('sftp://nas/b').sshKey).toMatch(/other$/);
  expect(optionsAt('sftp://nas/b').sshKnownHosts).toMatch(/hosts$/);
  expect(optionsAt('sftp://nas/c').sshKey).toMatch(/own$/);
  expect(optionsAt('sftp://nas/b', { sshKey: 'flag' }).sshKey).toBe('flag');
  expect(optionsAt('rclone:x:b/').rcloneCommand).toBe('ssh x');
});

test('two copies are not both left to HOLDFAST_RCLONE_COMMAND', async () => {
  const { access, job, box } = await copying('copy_to = ["rclone:nas", "rclone:drive:b"]');
  writeTree(box.source, { a: 'a' });
  const { error } = await runJob({ ...access, env: { ...access.env, HOLDFAST_RCLONE_COMMAND: 'exit 127' } }, job);
  expect(error.message).toMatch(/To rclone:nas: .* did not start.* To rclone:drive:b: .* one and the same place/);
});

test('another tool’s address is no path in a file or in the wizard, unless a repository is there', async () => {
  const folder = tempFolder();
  const files = {
    'holdfast.toml': 'repository = "me@nas:b/holdfast"',
    'config.ini': '[LOCAL]\ncomputer_name = pc\n[SERVER]\nserver_directory = me@nas:b',
  };
  const locations = () =>
    Promise.all(
      Object.keys(files).map(async (name) => (await loadConfig({ path: join(folder, name) })).repository.location),
    );
  writeTree(folder, files);
  expect(await locations()).toEqual(Array(2).fill('me@nas:b/holdfast'));
  writeTree(folder, { 'me@nas:b/holdfast/holdfast.json': '{}' });
  expect(await locations()).toEqual(Array(2).fill(join(folder, 'me@nas:b/holdfast')));
  expect(() => typedLocation('"me@nas:b"')).toThrow('looks like a remote address');
  expect(typedLocation('rclone:drive:b')).toBe('rclone:drive:b');
});

test.each(['rest:https://me:hunter2@host/', 'sftp:me:hunter2@host:/b', 'rclone::webdav,pass=hunter2:b'])(
  '%s is recorded without its secret',
  (location) => expect(displayLocation(location)).not.toContain('hunter2'),
);
