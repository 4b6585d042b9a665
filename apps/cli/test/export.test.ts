import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeTree, filesUnder, PASSWORD, reused, seededBytes, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const SEVEN_ZIP = ['7zz', '7z', '7za'].find((name) => !spawnSync(name).error)!;

const backedUp = reused(async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { '-a*.txt': 'secret words', '@list/.hidden': seededBytes(1, 900_000), 'empty/': '' });
  writeTree(box.source, { link: { link: '-a*.txt' } });
  await box.backup();
  mkdirSync(join(box.root, 'out'));
  return { box, out: join(box.root, 'out') };
});

test('the format follows the name, and a file is replaced only when asked', async () => {
  const { box, out } = await backedUp();
  const file = join(out, 'A.ZIP');
  writeFileSync(file, 'mine');
  expect(await box.run(['export', 'latest', '-o', file])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--overwrite'),
  });
  expect(readFileSync(file, 'utf8')).toBe('mine');
  expect((await box.run(['export', 'latest', '-o', 'a.tar.gz'])).code).toBe(2);
  expect((await box.ok(['export', 'latest', '-o', file, '--overwrite', '--json'])).json).toMatchObject({ files: 3 });
  execFileSync('unzip', ['-tq', file]);
  expect(readdirSync(out)).toEqual(['A.ZIP']);
});

test('standard output takes tar, and a closed pipe ends quietly', async () => {
  const { box, out } = await backedUp();
  const args = ['export', 'latest', box.source, '--output', '-'];
  const whole = await box.start(args).done;
  expect(whole.code).toBe(0);
  execFileSync('tar', ['-xpf', '-', '-C', out], { input: whole.bytes });
  expect(describeTree(join(out, 'source'))).toEqual(describeTree(box.source));
  const { child, done } = box.start(args);
  child.stdout!.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(join(box.location, 'locks'))).toEqual([]);
});

test('damage leaves no file behind', async () => {
  const { box, out } = await backedUp();
  const packs = filesUnder(join(box.location, 'packs')).map((name) => join(box.location, 'packs', name));
  rmSync(packs.find((pack) => statSync(pack).size > 800_000)!);
  for (const name of ['a.tar', 'a.7z'])
    expect((await box.run(['export', 'latest', '-o', join(out, name)])).code).toBe(4);
  expect(readdirSync(out)).toEqual([]);
});

test.each([
  [PASSWORD, {}],
  ['-pä"ss wört ', { HOLDFAST_ARCHIVE_PASSWORD: '-pä"ss wört ' }],
])('7z hides its names behind "%s", which 7-Zip never has among its arguments', async (password, env) => {
  const { box, out } = await backedUp();
  const log = join(box.root, 'arguments');
  writeTree(box.root, {
    'bin/7zz': `#!/bin/sh\necho "$@" >>'${log}'\nPATH='${process.env.PATH}' exec ${SEVEN_ZIP} "$@"\n`,
  });
  chmodSync(join(box.root, 'bin/7zz'), 0o755);
  const file = join(box.root, 'a.7z');
  await box.ok(['export', 'latest', box.source, '-o', file], { env: { ...env, PATH: join(box.root, 'bin') } });
  expect(readFileSync(log, 'utf8')).toContain('-mhe=on');
  expect(readFileSync(log, 'utf8')).not.toContain(password.trim());
  expect(spawnSync(SEVEN_ZIP, ['l', '-pwrong', file]).status).toBe(2);
  execFileSync(SEVEN_ZIP, ['x', `-p${password}`, `-o${out}`, file], { env: { ...process.env, LC_ALL: 'C.UTF-8' } });
  expect(describeTree(join(out, 'source'), { metadata: false })).toEqual(describeTree(box.source, { metadata: false }));
  expect(filesUnder(box.home).filter((name) => name.includes('scratch'))).toEqual([]);
});
