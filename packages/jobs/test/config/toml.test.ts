import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addJob, findConfigFile, loadConfig, repositoryOptions, savePassword, selectJobs } from '@holdfast/jobs';
import { foldersUnder, readPasswordFile } from '@holdfast/system';
import { SAVED_FORMS, tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const SAMPLE = `repository = "repo"
password_command = "echo top"
exclude = ["*.tmp"]
keep = { daily = 7 }
[jobs.photos]
sources = ["Café", '/srv/b']
exclude = "*.raw"
schedule = "30 2 * * mon-fri"
webhook = "https://hc-ping.com/abc?rid=1"
check = { every = "2w" }
[jobs.db]
list = "list.txt"
repository = "s3://bucket/db"
password_file = "db.txt"
limit_upload = "2M"
keep.last = 3
`;

function load(content, folder = tempFolder()) {
  writeFileSync(join(folder, 'holdfast.toml'), content);
  return loadConfig({ path: join(folder, 'holdfast.toml') });
}

test.each(Object.entries(SAVED_FORMS))('jobs inherit and override the top of a file saved as %s', async (_, save) => {
  const folder = tempFolder();
  const [photos, db] = (await load(save(SAMPLE), folder)).jobs;
  expect(photos).toMatchObject({
    sources: [`${folder}/Café`, '/srv/b'],
    repository: { location: `${folder}/repo`, passwordCommand: 'echo top' },
    backup: { excludes: ['*.tmp', '*.raw'] },
    keep: { daily: 7 },
    webhook: {
      style: 'healthchecks',
      success: 'https://hc-ping.com/abc?rid=1',
      failure: 'https://hc-ping.com/abc/fail?rid=1',
    },
    check: { everyMilliseconds: 14 * 864e5, readData: 5 },
  });
  expect(db.repository).toEqual({ location: 's3://bucket/db', passwordFile: `${folder}/db.txt`, limitUpload: 2 ** 21 });
  expect(db.keep).toEqual({ last: 3 });
});

test.each([
  ['repository = "repo"', 'repo = "repo"', /line 1: "repo" is not a setting here. Did you mean "repository"/],
  ['exclude = "*.raw"', 'exlude = "*.raw"', /line 7: "exlude" .* "exclude"/],
  ['exclude = "*.raw"', 'exclude = 4', /line 7: "exclude" must be text/],
  ['exclude = "*.raw"', 'compression = "fats"', /line 7: .* Did you mean "fast"/],
  ['exclude = "*.raw"', 'threads = 0', /line 7: "threads" must be a whole number from 1/],
  ['exclude = "*.raw"', 'name = "x"\nname = "y"', /line 8: /],
  ['keep.last = 3', 'keep.dayly = 3', /line 16: "dayly" .* "daily"/],
  ['keep.last = 3', 'keep.last = 0', /line 16: "keep" would keep nothing/],
  ['keep.last = 3', 'keep.within = "soon"', /line 16: "within" /],
  ['keep.last = 3', 'password_command = "x"', /line 16: .* together with password_file/],
  ['keep.last = 3', 'copy_to = { password_file = "x" }', /line 16: "repository" must be text/],
  ['30 2 * * mon-fri', '61 2 * * *', /line 8: "schedule" is not a cron schedule/],
  ['30 2 * * mon-fri', '0 0 30 2 *', /line 8: .* never comes/],
  ['30 2 * * mon-fri', '0 0 L * *', /line 8: .* five cron fields/],
  ['30 2 * * mon-fri', 'dayly', /line 8: .* Did you mean "daily"/],
  ['"2w"', '"2 fortnights"', /line 10: "every" must be a number with a unit/],
  ['https://hc', 'ftp://hc', /line 9: "url" must be an address/],
  ['list = "list.txt"', 'list = "C:\\temp\\new.txt"', /line 12: .* single quotes/],
  ['list = "list.txt"', '', /line 11: "db" has nothing to back up/],
  ['[jobs.db]', '[job.db]', /line 11: "job" .* "jobs"/],
  ['[jobs.db]', '[jobs."../db"]', /line 11: .* cannot name a job/],
  ['repository = "s3://bucket/db"', 'name = "photos"', /line 11: .* shares its backup set/],
])('%s written as %s is refused', async (right, wrong, message) => {
  await expect(load(SAMPLE.replace(right, wrong))).rejects.toMatchObject({
    code: 'config',
    message: expect.stringMatching(message),
  });
});

test('a syntax error does not quote the file', async () => {
  const error = await load('password_command = echo hunter2\n').catch((thrown) => thrown);
  expect(error.message).toContain('holdfast.toml, line 1');
  expect(error.message + error.hint).not.toContain('hunter2');
});

test('flags beat variables, which beat the file', async () => {
  const config = await load(SAMPLE);
  const [db] = selectJobs(config, ['db']);
  const env = { HOLDFAST_REPO: '/variable' };
  expect(repositoryOptions({ config, env: {} }, db)).toMatchObject({
    location: 's3://bucket/db',
    storageOptions: { limitUpload: 2 ** 21 },
  });
  expect(repositoryOptions({ config, env }, db).location).toBe('/variable');
  const flags = { location: '/flag', limitUpload: 5 };
  expect(repositoryOptions({ config, env, flags }, db)).toMatchObject({
    location: '/flag',
    storageOptions: { limitUpload: 5 },
  });
  expect(() => selectJobs(config, ['fotos'])).toThrow(/Did you mean "photos"/);
});

test('the file is found by flag, variable, working folder, then config folder', () => {
  const cwd = tempFolder();
  const folders = foldersUnder(cwd);
  const find = (search) => findConfigFile({ cwd, folders, env: {}, ...search });
  expect(find()).toBeUndefined();
  mkdirSync(folders.config);
  for (const folder of [folders.config, cwd]) {
    writeFileSync(join(folder, 'holdfast.toml'), '');
    expect(find()).toBe(join(folder, 'holdfast.toml'));
  }
  expect(find({ env: { HOLDFAST_CONFIG: 'a.toml' } })).toBe(join(cwd, 'a.toml'));
  expect(find({ env: { HOLDFAST_CONFIG: 'a.toml' }, path: 'b.ini' })).toBe(join(cwd, 'b.ini'));
});

test('adding a job keeps the comments, and a bad one changes nothing', async () => {
  const folders = foldersUnder(tempFolder());
  const path = join(folders.config, 'holdfast.toml');
  const passwordFile = savePassword(folders, 'one');
  expect(readPasswordFile(savePassword(folders, 'two'))).toBe('two');
  await addJob(path, { name: 'a', sources: ['/a "b"'], repository: '/r', passwordFile, keep: { last: 2 } });
  writeFileSync(path, `# mine\n${readFileSync(path)}`);
  await addJob(path, { name: 'b', sources: ['/b'], schedule: 'daily' });
  const text = readFileSync(path, 'utf8');
  await expect(addJob(path, { name: 'a', sources: ['/c'] })).rejects.toThrow(/already has/);
  await expect(addJob(path, { name: 'c', sources: ['/c'], schedule: 'often' })).rejects.toThrow(/cron/);
  expect(readFileSync(path, 'utf8')).toBe(text);
  expect(text).toMatch(/^# mine\n/);
  expect((await loadConfig({ path })).jobs).toMatchObject([
    { sources: ['/a "b"'], keep: { last: 2 } },
    { schedule: 'daily', repository: { location: '/r', passwordFile } },
  ]);
  expect(readPasswordFile(passwordFile)).toBe('one');
});

test('a file reached through a linked folder is the same configuration', async () => {
  const folder = tempFolder();
  const config = await load(SAMPLE, folder);
  symlinkSync(folder, join(folder, 'link'));
  expect(await loadConfig({ path: join(folder, 'link/holdfast.toml') })).toEqual(config);
});
