import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { passwordSource } from '@holdfast/jobs';
import { defaultRepository, foldersUnder, readExcludeFile, readListFile, readPasswordFile } from '@holdfast/system';
import { SAVED_FORMS, tempFolder } from '@holdfast/testkit';
import { describe, expect, test } from 'vitest';

function saved(content, folder = tempFolder()) {
  writeFileSync(join(folder, 'file.txt'), content);
  return join(folder, 'file.txt');
}

test.each(Object.entries(SAVED_FORMS))('list, exclude and password files read the same as %s', (_, save) => {
  expect(readListFile(saved(save('/data/café\n/data/写真\n')))).toEqual(['/data/café', '/data/写真']);
  expect(readExcludeFile(saved(save('# caches\n*.tmp\n!naïve.tmp\nspace\\ \n')))[1]).toBe('!naïve.tmp');
  expect(readPasswordFile(saved(save('pä ss;#€\n')))).toBe('pä ss;#€');
});

describe('a list file', () => {
  test('may be Windows-1252', () => {
    expect(readListFile(saved(Buffer.from('/caf\xe9 \x80 \x92\r\n', 'latin1')))).toEqual(['/café € ’']);
  });

  test('may have lines in UTF-8 beside lines in Windows-1252', () => {
    const both = Buffer.concat([Buffer.from('/naïve\n'), Buffer.from('/café\n', 'latin1')]);
    expect(readListFile(saved(both))).toEqual(['/naïve', '/café']);
  });

  test('takes quotes, ~, relative paths, comments and either slash', () => {
    const folder = tempFolder();
    mkdirSync(join(folder, 'real\\name'));
    const list = saved('# mine\n"/a b/"\n\u202A/c\n~/d\nsub\\e\\\nreal\\name\n/c\n', folder);
    expect(readListFile(list)).toEqual(['/a b', '/c', join(homedir(), 'd'), `${folder}/sub/e`, `${folder}/real\\name`]);
  });

  test('is refused when empty, missing, endless or in two encodings', () => {
    expect(() => readListFile(saved('\n# none\n'))).toThrow(/names nothing/);
    expect(() => readListFile('/no/such/list')).toThrow(/Cannot read the list file .*no such file/);
    expect(() => readListFile('/dev/zero')).toThrow(/limit of 64 MiB/);
    const mixed = Buffer.concat([Buffer.from('/first/one\r\n'), Buffer.from('/second\r\n', 'utf16le')]);
    expect(() => readListFile(saved(mixed))).toThrow(/line 2: .*mixes two encodings/);
  });
});

test('an escaped space ends an exclude pattern', () => {
  expect(readExcludeFile(saved('a\\  \nb  \n'))).toEqual(['a\\ ', 'b']);
});

test('a password in an unknown code page is not guessed at', () => {
  expect(() => readPasswordFile(saved(Buffer.from('\ncaf\xe9', 'latin1')))).toThrow(/line 2: .*neither UTF-8/);
});

describe('the password', () => {
  const ask = (request, creating = false) =>
    passwordSource({ location: '/repo', folders: foldersUnder('/nowhere'), env: {}, ...request })({ creating });

  test('comes from a flag, the variable, the file or a prompt, in that order', async () => {
    const prompt = async () => 'typed';
    const configured = { passwordCommand: 'echo configured' };
    const env = { HOLDFAST_PASSWORD: 'variable' };
    expect(await ask({ prompt, configured, env, passwordFile: saved('flag') })).toBe('flag');
    expect(await ask({ prompt, configured, env })).toBe('variable');
    expect(await ask({ prompt, configured })).toBe('configured');
    expect(await ask({ prompt })).toBe('typed');
    await expect(ask({})).rejects.toMatchObject({ code: 'usage', hint: expect.stringContaining('HOLDFAST_PASSWORD') });
  });

  test('is not taken from a command that fails, nor shown', async () => {
    await expect(ask({ passwordCommand: 'echo secret; echo locked >&2; exit 3' })).rejects.toThrow(
      /^The password command failed \(status 3\): locked$/,
    );
  });

  test('is generated once, and only for a new default repository', async () => {
    const folders = foldersUnder(tempFolder());
    const notices = [];
    const request = { folders, location: defaultRepository(folders), onNotice: (text) => notices.push(text) };
    await expect(ask({ folders }, true)).rejects.toThrow(/No password/);
    await expect(ask(request)).rejects.toThrow(/No password/);
    const password = await ask(request, true);
    const file = join(folders.config, 'password');
    expect(readFileSync(file, 'utf8')).toBe(`${password}\n`);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(notices).toEqual([expect.stringContaining(file), expect.stringContaining('same disk')]);
    expect([await ask(request), await ask(request, true)]).toEqual([password, password]);
  });
});
