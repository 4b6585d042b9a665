import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig, passwordSource } from '@holdfast/jobs';
import { AS_ORDINARY_USER, filesUnder, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';

test('variables in flags are filled in or refused, and a first backup says that it shares the disk', async () => {
  const box = new WarmSandbox();
  writeTree(box.root, { 'source/a': '', 'source/in/b': '', 'source/in/c': '', 'user/patterns': 'a\n' });
  const refused = await box.run(['backup', 'source', '--repo', '$UNSET/b']);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('$UNSET in "$UNSET/b" is not set') });
  expect(readdirSync(box.root)).not.toContain('$UNSET');

  const args = ['backup', '%WHAT%', '--repo=$HOME/b', '--exclude-file=~/patterns', '--exclude', './b'];
  const options = { env: { WHAT: box.source }, cwd: join(box.source, 'in') };
  const { stdout } = await box.ok([...args, '--dry-run', '-v'], options);
  expect(stdout).toContain(`excluded  ${box.source}/a  (a)\nfolder    ${box.source}/in\nexcluded  ${box.source}/in/b `);
  expect(stdout).toContain(`new       ${box.source}/in/c\n`);
  expect((await box.ok(args, options)).stdout).toContain(`user/b: The repository is on the same disk as ${box.source}`);
  const again = await box.ok(['backup', 'source', '--ignore-inode'], { env: { HOLDFAST_REPO: '~/b' } });
  expect(again.stdout).not.toContain('same disk');
  expect(readdirSync(box.root)).not.toContain('~');
});

test('variables in a configuration file are filled in or refused', async () => {
  const box = new WarmSandbox();
  vi.stubEnv('DISK', '/mnt/usb').stubEnv('FAR', 's3://bucket/b');
  onTestFinished(() => void vi.unstubAllEnvs());
  const load = (text) => {
    writeTree(box.root, { 'holdfast.toml': text });
    return loadConfig({ path: join(box.root, 'holdfast.toml') });
  };
  const text = 'repository = "$DISK/b"\n[jobs.a]\nsources = "%DISK%/a"\ncopy_to = "$FAR"\nignore_inode = true';
  expect((await load(text)).jobs).toMatchObject([
    {
      sources: ['/mnt/usb/a'],
      repository: { location: '/mnt/usb/b' },
      copyTo: { location: 's3://bucket/b' },
      backup: { ignoreInode: true },
    },
  ]);
  await expect(load('password_file = "$UNSET/p"')).rejects.toThrow(/\$UNSET in .* is not set/);
});

test('a password whose letters were guessed opens a repository, but seals no new one', async () => {
  const box = new WarmSandbox();
  box.env.HOLDFAST_PASSWORD = '';
  const ini = '[LOCAL]\ncomputer_name=pc\narchive_pass=\xef\xe0\xf0\xee\xeb\xfc\n[SERVER]\nserver_directory=x';
  writeTree(box.root, { 'source/a': '', 'config.ini': Buffer.from(ini, 'latin1') });
  const args = ['backup', 'source', '--config', 'config.ini'];
  expect(await box.run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining('Save the file as UTF-8') });
  expect(existsSync(box.location) ? filesUnder(box.location) : []).toEqual([]);
  await box.open(() => {}, { password: 'ïàðîëü' });
  await box.ok(args);

  for (const request of [{ passwordCommand: "printf 'caf\\351'" }, { env: { HOLDFAST_PASSWORD: 'caf\ufffd' } }]) {
    const source = passwordSource({ location: '/repo', folders: {}, ...request });
    await expect(source({ creating: true })).rejects.toThrow(/unknown encoding/);
    expect(await source({ creating: false })).toMatch(/^caf/);
  }
});

test('in a deleted working folder whole paths work, and a relative one gets a plain error', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.source, { a: 'x' });
  const prefix = ['sh', '-c', 'mkdir gone && cd gone && rmdir ../gone && exec "$@"', 'sh'];
  await box.ok(['backup', box.source], { prefix });
  await box.ok(['restore', 'latest', `${box.source}/a`, '--to', join(box.root, 'out')], { prefix });
  expect(filesUnder(join(box.root, 'out'))).toEqual(['a']);
  const relative = await box.run(['backup', '.'], { prefix });
  expect(relative).toMatchObject({ code: 2, stderr: expect.stringContaining('working folder has been deleted') });
});

test('what cannot be read is no warning if all of it is excluded', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.source, { a: '', 'private/b': '', 'some/c': '' });
  for (const name of ['private', 'some']) chmodSync(join(box.source, name), 0);
  const patterns = ['private/*', 'some/*', '!some/c'].flatMap((pattern) => ['--exclude', pattern]);
  const { json } = await box.run(['backup', 'source', '--json', ...patterns], { prefix: AS_ORDINARY_USER });
  expect(json.warnings.map(({ path }) => path)).toEqual([join(box.source, 'some')]);
});

test.runIf(AS_ORDINARY_USER.length > 0)('a source that only a capability opens is stored', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.root, { 'source/a': 'x', file: 'x' });
  for (const name of ['source', 'file']) chmodSync(join(box.root, name), 0);
  const { json } = await box.ok(['backup', 'source', 'file', '--json'], {
    prefix: [...AS_ORDINARY_USER, '--keep-caps'],
  });
  expect(json.files.new).toBe(2);
});

// The mount has no server and belongs to another user, and it ends with the command's own mount namespace.
const MOUNT = 'mount -i -t fuse -o fd=3,rootmode=40000,user_id=4200,group_id=4200 none "$0" 3<>/dev/fuse && exec "$@"';
const canMount = spawnSync('unshare', ['-m', 'sh', '-c', MOUNT, '/mnt', 'true']).status === 0;

test.runIf(canMount)("--one-file-system does not warn about another user's mount", async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.source, { a: '' });
  mkdirSync(join(box.source, 'mounted'));
  const prefix = ['unshare', '-m', 'sh', '-c', MOUNT, join(box.source, 'mounted')];
  expect((await box.run(['backup', 'source'], { prefix })).code).toBe(3);
  expect((await box.ok(['backup', 'source', '--one-file-system'], { prefix })).stdout).toContain('Another file system');
});

test('a path in a snapshot may start with a variable, and a quiet first backup says that it shares the disk', async () => {
  const box = await new WarmSandbox().init();
  writeTree(box.root, { 'source/$id/a': 'kept' });
  const options = { env: { WHAT: box.source } };
  const first = await box.ok(['backup', 'source', '-q']);
  expect(first).toMatchObject({ stdout: '', stderr: expect.stringContaining('on the same disk') });
  rmSync(join(box.source, '$id'), { recursive: true });
  expect((await box.ok(['diff', '--path', '%WHAT%/$id/a'], options)).stdout).toContain('removed');
  await box.ok(['restore', '$WHAT/$id/a', '--in-place'], options);
  expect(readFileSync(join(box.source, '$id/a'), 'utf8')).toBe('kept');
  await box.ok(['catalog', 'backup', '$WHAT/copy.db'], options);
  expect(readdirSync(box.source)).toContain('copy.db');
  const refused = await box.run(['snapshots', '--repo', 'sftp://me:hunter2@127.0.0.1:1/$UNSET']);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("$UNSET in the repository's address") });
  expect(refused.stderr).not.toContain('hunter2');
});
