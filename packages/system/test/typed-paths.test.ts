import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { fsPath, readListFile, resolveTypedPath } from '@holdfast/system';
import { tempFolder, writeTree } from '@holdfast/testkit';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';

beforeEach(() => {
  for (const [name, value] of Object.entries({ HOME: '/home/sam', DISK: '/mnt/usb', EMPTY: '', HOSTNAME: '' }))
    vi.stubEnv(name, value);
});
afterEach(() => vi.unstubAllEnvs());
const braced = (name) => `$\{${name}}`;

test.each([
  ['$HOME/backups', '/home/sam/backups'],
  [`${braced('DISK')}2/b`, '/mnt/usb2/b'],
  ['"%DISK%\\b\\"', '/mnt/usb/b'],
  ['$env:DISK/b', '/mnt/usb/b'],
  [`~${userInfo().username}/b`, '/home/sam/b'],
  ['$DISK/b-$HOSTNAME', `/mnt/usb/b-${hostname()}`],
  ['/a/100%/5$/~b', '/a/100%/5$/~b'],
])('%s is filled in', (typed, path) => {
  expect(resolveTypedPath(typed, '/base')).toBe(path);
});

test.each(['$UNSET/b', '$EMPTY/b', '/a/%UNSET%', '/a/b-$UNSET', braced('UNSET:-x'), '/a/$(date)', '~nobody/b'])(
  '%s is refused',
  (typed) => {
    expect(() => resolveTypedPath(typed, '/base')).toThrow(/is not set|another user's home/);
  },
);

test('a name that exists as written is that file, but a stray one captures no other path', () => {
  const base = tempFolder();
  writeTree(base, { '$HOME/old/file': '', '$RECYCLE.BIN/file': '' });
  expect(resolveTypedPath('$HOME/old', base)).toBe(join(base, '$HOME/old'));
  expect(resolveTypedPath('$HOME/new', base)).toBe('/home/sam/new');
  expect(resolveTypedPath('$RECYCLE.BIN/new', base)).toBe(join(base, '$RECYCLE.BIN/new'));
});

describe('a list file', () => {
  const listOf = (content, folder = tempFolder()) => {
    writeFileSync(join(folder, 'list'), content);
    return readListFile(join(folder, 'list'));
  };

  test.each([
    ['-print', []],
    ['-print0', ['two\nlines']],
  ])('from find %s names each file exactly', (action, more) => {
    const folder = tempFolder();
    const names = ['report', 'report ', ' lead', 'caf\udce9', 'café', '"q"', '$HOME', 'a\\b', 'Icon\r', ...more];
    mkdirSync(join(folder, 'in'));
    for (const name of names) writeFileSync(fsPath(join(folder, 'in', name)), '');
    for (const start of ['in', join(folder, 'in')]) {
      const found = execFileSync('find', [start, '-type', 'f', action], { cwd: folder });
      expect(listOf(found, folder).sort()).toEqual(names.map((name) => join(folder, 'in', name)).sort());
    }
  });

  test('tells names that end in a zero from UTF-16', () => {
    const folder = tempFolder();
    writeTree(folder, { a: '', b: '' });
    expect(listOf('a\0b\0', folder)).toEqual([join(folder, 'a'), join(folder, 'b')]);
    expect(listOf('/gone/a\0/gone/b\0')).toEqual(['/gone/a', '/gone/b']);
    expect(listOf(Buffer.from('/a/b\n', 'utf16le'), folder)).toEqual(['/a/b']);
  });

  test('takes variables, names the line of an unset one, and keeps a deleted name for the backup to report', () => {
    expect(listOf('$DISK/a\n/gone/A$B.class\n')).toEqual(['/mnt/usb/a', '/gone/A$B.class']);
    expect(() => listOf('/a\n%UNSET%\\b\n')).toThrow(/line 2: %UNSET% in .* is not set/);
  });

  test('keeps the home folder beside a stray folder named ~', () => {
    const [folder, home] = [tempFolder(), tempFolder()];
    vi.stubEnv('HOME', home);
    mkdirSync(join(folder, '~'));
    expect(listOf('~\n', folder)).toEqual([home, join(folder, '~')]);
  });
});
