import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { exportSnapshot } from '@holdfast/archives';
import { loadConfig, passwordSource, repositoryOptions } from '@holdfast/jobs';
import { selectSnapshot } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { filesUnder, PASSWORD, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const ALL = { inPlace: true, overwrite: true, delete: true };
const read = (...path) => readFileSync(join(...path), 'utf8');
const named = (box, { warnings }) => warnings.map(({ path }) => path.slice(box.source.length + 1)).sort();

const withFile = (box, passwordFile) => ({
  password: passwordSource({ passwordFile, location: box.location, folders: foldersUnder(box.home), env: {} }),
});

test('what any job needs to reach its backups is neither replaced nor deleted', async () => {
  const box = new Sandbox();
  const secrets = [
    ...[
      'pw',
      'other.pw',
      'copy.pw',
      'in a command',
      'hook.token',
      'ssh.key',
      'hosts',
      '.ssh/id_rsa',
      '.ssh/known_hosts',
    ],
    ...['.aws/credentials', '.aws/config', 'config/password', 'config/api-token', 'config/holdfast.toml'],
  ];
  const all = [...secrets, 'jobs.toml'].sort();
  const fill = (names, text) => writeTree(box.source, Object.fromEntries(names.map((name) => [name, text])));
  fill(['plain'], 'old');
  const without = (await box.backup()).snapshot;
  fill(all, 'old');
  await box.backup();
  fill([...secrets, 'plain'], PASSWORD);
  fill(
    ['jobs.toml'],
    `[jobs.here]
     sources = ["."]
     repository = '${box.location}'
     password_file = "pw"
     webhook = { url = "http://127.0.0.1:1/", token_file = "hook.token" }
     copy_to = { repository = "s3://bucket/copy", password_file = "copy.pw" }
     [jobs.usual]
     sources = ["."]
     repository = "sftp://sam@127.0.0.1:1/backups"
     password_file = "other.pw"
     [jobs.named]
     sources = ["."]
     repository = "sftp://sam@127.0.0.1:1/more"
     password_command = 'cat "$HOME/in a command" | head -1'
     ssh_key = "ssh.key"
     ssh_known_hosts = "hosts"`,
  );
  const config = await loadConfig({ path: join(box.source, 'jobs.toml') });
  const folders = { ...foldersUnder(box.home), config: join(box.source, 'config') };
  const place = repositoryOptions({ config, folders, env: { HOME: box.source } }, config.jobs[0]);

  const replacing = await box.restore('latest', ALL, place);
  expect(named(box, replacing)).toEqual(all);
  expect(replacing.warnings[0].message).toMatch(/^Not replaced: Holdfast needs it.*--to/);
  expect(read(box.source, 'plain')).toBe('old');
  expect(named(box, await box.restore(without, ALL, place))).toEqual(all);
  for (const name of secrets) expect(read(box.source, name)).toBe(PASSWORD);

  rmSync(join(box.source, 'other.pw'));
  await box.restore('latest', ALL, place);
  expect(read(box.source, 'other.pw')).toBe('old');
  const elsewhere = await box.restore('latest', {}, place);
  expect([elsewhere.warnings, read(elsewhere.folder, 'pw')]).toEqual([[], 'old']);
});

test.each([
  ['files', { link: 'file', via: 'file', vault: 'file' }],
  ['folders', { 'link/x': '', 'via/x': '', 'vault/pw/x': '' }],
  ['nothing', { other: '' }],
])('the links and folders that lead to the password stay, where the snapshot has %s', async (_what, tree) => {
  const box = new Sandbox();
  writeTree(box.source, tree);
  await box.backup();
  rmSync(box.source, { recursive: true });
  writeTree(box.source, { 'vault/pw': PASSWORD });
  symlinkSync('vault', join(box.source, 'via'));
  symlinkSync('via/pw', join(box.source, 'link'));
  const alias = join(box.root, 'alias');
  symlinkSync(box.root, alias);
  for (const where of [{}, { inPlace: false, to: alias }]) {
    const result = await box.restore('latest', { ...ALL, ...where }, withFile(box, join(box.source, 'link')));
    expect(result.warnings.filter(({ message }) => message.includes('needs it for a password'))).toHaveLength(3);
    expect(read(box.source, 'link')).toBe(PASSWORD);
  }
});

test('a password file with the same content keeps its mode, and no export replaces it', async () => {
  const box = new Sandbox();
  const file = join(box.source, 'pw');
  writeTree(box.source, { pw: PASSWORD });
  chmodSync(file, 0o644);
  await box.backup();
  chmodSync(file, 0o600);
  expect((await box.restore('latest', ALL, withFile(box, file))).warnings).toEqual([]);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const options = { output: file, format: 'tar', overwrite: true };
  await expect(
    box.open((open) => exportSnapshot(open, selectSnapshot(open, 'latest'), options), withFile(box, file)),
  ).rejects.toThrow('needs it for a password');
});

test("another job's repository is spared, and --to cannot reach into one", async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'keys/old': 'x' });
  await box.backup();
  const second = join(box.source, 'second');
  await box.open(() => {}, { location: second });
  const before = filesUnder(second);
  await box.restore('latest', ALL, { filesInUse: [{ path: second, role: 'repository' }] });
  expect(filesUnder(second)).toEqual(before);
  const into = { paths: [join(box.source, 'keys')], to: box.location, delete: true };
  await expect(box.restore('latest', into)).rejects.toThrow('Nothing in the repository');
  expect(existsSync(join(box.location, 'keys/old'))).toBe(false);
});

test('the link through which the repository is reached stays', async () => {
  const box = new Sandbox();
  writeTree(box.source, { a: '1' });
  await box.backup();
  mkdirSync(join(box.root, 'drive'));
  renameSync(box.location, join(box.root, 'drive/repo'));
  symlinkSync(join(box.root, 'drive'), join(box.source, 'drive'));
  const result = await box.restore('latest', ALL, { location: join(box.source, 'drive/repo') });
  expect([result.deleted, named(box, result)]).toEqual([0, ['drive']]);
});
