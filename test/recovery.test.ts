import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CliSandbox, describeTree, filesUnder, removeFolder, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const program = fileURLToPath(new URL('../dist/recover.mjs', import.meta.url));

test('the recovery script restores a snapshot from the packs and the password alone', async () => {
  const box = new CliSandbox();
  writeTree(box.source, {
    'a/text': 'words '.repeat(4e5),
    big: seededBytes(1, 5e6),
    'empty/': '',
    none: '',
    link: { link: 'a' },
  });
  fs.writeFileSync(Buffer.concat([Buffer.from(`${box.source}/`), Buffer.of(0xff)]), 'odd');
  fs.linkSync(join(box.source, 'big'), join(box.source, 'twin'));
  fs.truncateSync(join(box.source, 'a/text'), 9e6);
  const { snapshot } = await box.backup();
  const expected = describeTree(box.source);
  writeTree(box.source, { later: 'x' });
  await box.backup();
  removeFolder(join(box.location, 'index'));
  const { stdout } = await box.ok([box.location], { program });
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.slice(0, 8)),
  ).toEqual([snapshot.slice(0, 8), expect.any(String)]);
  await box.ok([box.location, snapshot.slice(0, 8), 'out'], { program });
  expect(describeTree(join(box.root, 'out', box.source))).toEqual(expected);
  expect(fs.readFileSync(program, 'utf8').match(/from '(?!node:)/g)).toBeNull();
});

test('it names a wrong password, and leaves no wrong file after damage', async () => {
  const box = new CliSandbox();
  writeTree(box.source, { big: seededBytes(1, 6e6), small: 'whole' });
  await box.backup();
  const wrong = await box.run([box.location], { program, env: { HOLDFAST_PASSWORD: 'no' } });
  expect([wrong.code, wrong.stderr]).toEqual([1, expect.stringContaining('password')]);
  const pack = filesUnder(box.location)
    .map((key) => join(box.location, key))
    .find((path) => fs.statSync(path).size > 1e6);
  fs.writeFileSync(pack, fs.readFileSync(pack).fill(0, 100, 200));
  expect((await box.run([box.location, 'latest', 'out'], { program })).code).toBe(1);
  expect(filesUnder(join(box.root, 'out', box.source))).toEqual(['small']);
});
