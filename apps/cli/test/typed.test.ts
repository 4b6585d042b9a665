import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { passwordSource } from '@holdfast/jobs';
import { AS_ORDINARY_USER, CliSandbox, filesUnder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a password whose letters were guessed opens a repository, but seals no new one', async () => {
  const box = new CliSandbox();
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

test('what cannot be read is no warning if all of it is excluded', async () => {
  const box = await new CliSandbox().init();
  writeTree(box.source, { a: '', 'private/b': '', 'some/c': '' });
  for (const name of ['private', 'some']) chmodSync(join(box.source, name), 0);
  const patterns = ['private/*', 'some/*', '!some/c'].flatMap((pattern) => ['--exclude', pattern]);
  const { json } = await box.run(['backup', 'source', '--json', ...patterns], { prefix: AS_ORDINARY_USER });
  expect(json.warnings.map(({ path }) => path)).toEqual([join(box.source, 'some')]);
});

test.runIf(AS_ORDINARY_USER.length > 0)('a source that only a capability opens is stored', async () => {
  const box = await new CliSandbox().init();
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
  const box = await new CliSandbox().init();
  writeTree(box.source, { a: '' });
  mkdirSync(join(box.source, 'mounted'));
  const prefix = ['unshare', '-m', 'sh', '-c', MOUNT, join(box.source, 'mounted')];
  expect((await box.run(['backup', 'source'], { prefix })).code).toBe(3);
  expect((await box.ok(['backup', 'source', '--one-file-system'], { prefix })).stdout).toContain('Another file system');
});
