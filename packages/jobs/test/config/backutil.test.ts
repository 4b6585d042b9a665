import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { backutilLog, loadConfig, repositoryOptions } from '@holdfast/jobs';
import { SAVED_FORMS, tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const SAMPLE = `[LOCAL]
Computer_Name: büro
backup_list = "lists\\mine.txt"
; a comment
archive_pass = a;b #c=100%%\\n
incremental = False
rotation = yes
retained = 3
[SERVER]
server_pass = []
server_directory = /mnt/%(computer_name)s/
`;

function load(content, folder = tempFolder()) {
  writeFileSync(join(folder, 'config.ini'), content);
  return loadConfig({ path: join(folder, 'config.ini') });
}

const FORMS = { ...SAVED_FORMS, 'Windows-1252': (text) => Buffer.from(text, 'latin1') };

test.each(Object.entries(FORMS))('config.ini reads as configparser reads it, saved as %s', async (_, save) => {
  const folder = tempFolder();
  expect((await load(save(SAMPLE), folder)).jobs).toMatchObject([
    {
      setName: 'büro',
      listFile: `${folder}/lists/mine.txt`,
      repository: { location: '/mnt/büro/holdfast', password: 'a;b #c=100%\\n' },
      backup: { full: true },
      keep: { last: 3 },
    },
  ]);
});

test.each([
  ...['True', 'true', 'TRUE', 'yes', '1', 'on', '"True"'].map((word) => [word, { last: 3 }]),
  ...['False', 'no', '0', 'OFF'].map((word) => [word, undefined]),
])('rotation = %s', async (word, keep) => {
  expect((await load(SAMPLE.replace('yes', word))).jobs[0].keep).toEqual(keep);
});

test.each([
  ['retained', 'retaind', /line 8: "retaind" .* Did you mean "retained"/],
  ['= yes', '= Ture', /line 7: .* Did you mean "True"/],
  ['= 3', '= 0', /line 8: "retained" must be a whole number from 1/],
  ['= 3', '= 3 ; weeks', /line 8: "retained" must be a whole number/],
  ['= 3', '= 3\nretained = 9', /line 9: .* already set on line 8/],
  ['retained = 3', '', /"retained" is missing/],
  ['[SERVER]', '[SERVR]', /line 9: .* Did you mean "SERVER"/],
  ['[SERVER]', '', /line 10: .* belongs under \[SERVER\]/],
  ['computer_name)s', 'server_directory)s', /line 11: .* reference/],
  ['archive_pass = a', 'archive_pass secret', /line 5: "archive_pass …" is not/],
])('%s written as %s is refused', async (right, wrong, message) => {
  await expect(load(SAMPLE.replace(right, wrong))).rejects.toMatchObject({
    code: 'config',
    message: expect.stringMatching(message),
  });
});

test('a drive letter is not taken for a folder name on another system', async () => {
  const config = await load(SAMPLE.replace(/\/mnt.*/, 'E:\\archive\\'));
  expect(() => repositoryOptions({ config, env: {} })).toThrow('E:\\archive\\holdfast is a Windows path');
  expect(repositoryOptions({ config, flags: { location: '/mnt/e' } }).location).toBe('/mnt/e');
});

test('the log has five columns, and no cell that a spreadsheet would run', () => {
  const path = join(tempFolder(), 'log.csv');
  const log = backutilLog(path, '1.0');
  for (const message of ['=cmd|x: denied', 'a,"b"\nc', 'a;@b', 'Finished.']) log('Warning', message);
  expect(readFileSync(path, 'utf8').replace(/^\d{4}-\d\d-\d\d,\d\d:\d\d:\d\d,1\.0,Warning,/gm, '')).toBe(
    `'=cmd|x: denied\n"a,""b"" c"\n"a;'@b"\nFinished.\n`,
  );
});
