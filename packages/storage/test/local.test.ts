import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { LocalStorage, listAll } from '@holdfast/storage';
import { describeStorageConformance, seededBytes, tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';

describeStorageConformance('a local folder', () => new LocalStorage(`${tempFolder()}/new/repository`));

/** Runs code on the built adapter in a process of an ordinary user, and gives the fault that it met, or `none`. */
function faultInChild(folder, code, limits = ':') {
  chmodSync(folder, 0o777);
  const script = `
    import { LocalStorage, listAll } from '${new URL('../dist/index.js', import.meta.url)}';
    if (process.getuid() === 0) process.setuid(65534);
    const storage = new LocalStorage(process.argv[1]);
    try { ${code}; console.log('none'); } catch (error) { console.log(error.fault ?? error); }`;
  const command = [process.execPath, '--input-type=module', '-e', script, folder];
  return execFileSync('sh', ['-c', `${limits}; exec "$@"`, 'sh', ...command], { encoding: 'utf8' }).trim();
}

function subfolder(mode) {
  const folder = tempFolder();
  mkdirSync(`${folder}/packs`);
  chmodSync(`${folder}/packs`, mode);
  return folder;
}

test('a write that the disk cuts short fails as full, and leaves nothing of itself', () => {
  const folder = tempFolder();
  const puts = "await storage.put('small', Buffer.alloc(100)); await storage.put('large', Buffer.alloc(1 << 20))";
  // At the limit, the system takes a part of the write without an error, and refuses only the next one.
  expect(faultInChild(folder, puts, 'ulimit -f 64')).toBe('full');
  expect(readdirSync(folder)).toEqual(['small']);
});

test('a buffer that starts on a page is stored whole, and one that does not fit leaves nothing', async () => {
  const folder = tempFolder();
  const length = 3 * 2 ** 20 + 123;
  const pages = `Buffer.from(new SharedArrayBuffer(${length}, { maxByteLength: ${length} }))`;
  expect(faultInChild(folder, `await storage.put('large', ${pages})`, 'ulimit -f 2048')).toBe('full');
  expect(readdirSync(folder)).toEqual([]);

  const data = Buffer.from(new SharedArrayBuffer(length, { maxByteLength: length }), 0, length);
  data.set(seededBytes('pages', length));
  for (const start of [0, 1]) {
    await new LocalStorage(folder).put(`from-${start}`, data.subarray(start));
    expect(readFileSync(`${folder}/from-${start}`).equals(data.subarray(start))).toBe(true);
  }
});

test('a folder that refuses to be synced does not stop a write', () => {
  const folder = subfolder(0o333);
  expect(faultInChild(folder, "await storage.put('packs/a', Buffer.from('x'))")).toBe('none');
  expect(readFileSync(`${folder}/packs/a`, 'utf8')).toBe('x');
});

test.each([0o333, 0o666])('a folder that cannot be read or entered is an error, not an empty listing', (mode) => {
  const folder = subfolder(0o700);
  writeFileSync(`${folder}/packs/a`, 'x');
  chmodSync(`${folder}/packs`, mode);
  expect(faultInChild(folder, "await listAll(storage, '')")).toBe('denied');
});

test('a read-only folder denies a write', () => {
  expect(faultInChild(subfolder(0o555), "await storage.put('packs/a', Buffer.from('x'))")).toBe('denied');
});

test('what a killed writer left is hidden until it is swept, and objects are private', async () => {
  const storage = new LocalStorage(tempFolder());
  await storage.put('packs/0/a', Buffer.from('x'));
  const leftover = `${storage.location}/packs/0/b.0123456789ab.partial`;
  writeFileSync(leftover, 'half');
  expect(await listAll(storage, '')).toMatchObject([{ key: 'packs/0/a' }]);
  expect(await storage.sweep('packs/')).toBe(4);
  expect(existsSync(leftover)).toBe(false);
  expect(statSync(`${storage.location}/packs/0/a`).mode & 0o777).toBe(0o600);
});
