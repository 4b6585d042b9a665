import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, statSync, symlinkSync } from 'node:fs';
import { LocalStorage } from '@holdfast/storage';
import { tempFolder } from '@holdfast/testkit';
import { describe, expect, test } from 'vitest';

const byte = Buffer.from('x');
const modeOf = (path) => (statSync(path).mode & 0o7777).toString(8);
const rightsOf = (path) => `${statSync(path).uid}:${statSync(path).gid} ${modeOf(path)}`;
const made = (folder) => ['packs', 'packs/0', 'packs/0/a'].map((name) => `${folder}/${name}`);

test.each([
  ['700', '700', '600'],
  ['755', '750', '640'],
  ['2770', '2770', '640'],
  ['777', '777', '644'],
  ['1777', '1770', '640'],
])('in a folder of mode %s, new folders are %s and objects %s', async (mode, folders, objects) => {
  const folder = tempFolder();
  chmodSync(folder, mode);
  await new LocalStorage(folder).put('packs/0/a', byte);
  expect(made(folder).map(modeOf)).toEqual([folders, folders, objects]);
});

test('a new repository is private, whatever folder it is made in', async () => {
  const folder = tempFolder();
  chmodSync(folder, 0o777);
  await new LocalStorage(`${folder}/new`).put('packs/0/a', byte);
  expect([`${folder}/new`, ...made(`${folder}/new`)].map(modeOf)).toEqual(['700', '700', '700', '600']);
});

describe.runIf(process.getuid?.() === 0)('among several users', () => {
  function folderOf(uid, gid, mode) {
    const folder = tempFolder();
    chownSync(folder, uid, gid);
    chmodSync(folder, mode);
    return folder;
  }

  function asUser(uid, groups, folder, code) {
    const script = `
      import { LocalStorage, listAll } from '${new URL('../dist/index.js', import.meta.url)}';
      process.setgroups([${groups}]); process.setgid(${uid}); process.setuid(${uid}); process.umask(0o077);
      const storage = new LocalStorage(process.argv[1]);
      ${code}`;
    return execFileSync(process.execPath, ['--input-type=module', '-e', script, folder], { encoding: 'utf8' }).trim();
  }
  const write = "await storage.put('packs/0/a', Buffer.from('x'))";
  const useAll = `
    for (const { key } of await listAll(storage, '')) { console.log(String(await storage.get(key))); await storage.delete(key); }
    ${write}`;

  test("what root writes is the owner's, also with many writes at once", async () => {
    const folder = folderOf(4100, 4200, 0o700);
    const storage = new LocalStorage(folder);
    await Promise.all([...'abcd'].map((name) => storage.put(`packs/0/${name}`, byte)));
    expect(made(folder).map(rightsOf)).toEqual(['4100:4200 700', '4100:4200 700', '4100:4200 600']);
    expect(asUser(4100, [], folder, useAll)).toBe('x\nx\nx\nx');
  });

  test('members of its group use what each other wrote', () => {
    const folder = folderOf(0, 4200, 0o770);
    asUser(4100, [4200], folder, write);
    expect(made(folder).map(rightsOf)).toEqual(['4100:4200 770', '4100:4200 770', '4100:4200 640']);
    expect(asUser(4101, [4200], folder, useAll)).toBe('x');
  });

  test("a writer outside its group does not share with the writer's own", () => {
    const folder = folderOf(4100, 4200, 0o770);
    asUser(4100, [], folder, write);
    expect(made(folder).map(rightsOf)).toEqual(['4100:4100 700', '4100:4100 700', '4100:4100 600']);
  });

  test("root gives nothing away through a link to somebody else's folder", async () => {
    const folder = folderOf(4100, 4200, 0o770);
    symlinkSync(tempFolder(), `${folder}/packs`);
    await new LocalStorage(folder).put('packs/0/a', byte);
    expect(made(folder).map(rightsOf)).toEqual(['0:0 700', '0:0 700', '0:0 600']);
  });
});
