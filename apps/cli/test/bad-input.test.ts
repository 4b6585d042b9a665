import * as fs from 'node:fs';
import { join } from 'node:path';
import { AS_ORDINARY_USER, describeTree, removeFolder, reused, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const marker = (box) => join(box.location, 'holdfast.json');

const backedUp = reused(async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { file: 'x' });
  await box.backup();
  return box;
});

test.each([
  ['a wrong password', ['backup', 'source'], 12, /Wrong password/, { env: { HOLDFAST_PASSWORD: 'no' } }],
  ['no password', ['snapshots'], 2, /--password-file/, { env: { HOLDFAST_PASSWORD: undefined } }],
  ['a missing repository', ['snapshots', '--repo', 'nowhere'], 10, /no repository at/],
  ['a folder of other files', ['backup', 'source', '--repo', 'source'], 10, /not a Holdfast repository/],
  [
    'a newer format',
    ['backup', 'source'],
    1,
    /format version 2/,
    {},
    (box) => fs.writeFileSync(marker(box), '{"format":2}'),
  ],
  ['an unknown snapshot', ['ls', 'abcdef12'], 1, /no snapshot abcdef12/],
  ['an unknown path', ['restore', 'latest', 'source/nope', '--to', 'out'], 1, /nope is not in snapshot/],
  ['an unknown set', ['ls', 'latest', '-n', 'nope'], 1, /no backup set named/],
  ['no threads', ['backup', 'source', '--threads', '0', '--repo', 'nowhere'], 2, /threads must be from 1/],
  ['a malformed time', ['backup', 'source', '--time', '2026-02-31'], 2, /not a valid date/],
  ['nowhere to restore', ['restore', 'latest'], 2, /--to FOLDER or --in-place/],
  ['a mistyped command', ['bakup'], 2, /Did you mean backup/],
  ['init over a repository', ['init'], 1, /already a repository/],
  [
    'an unwritable destination',
    ['backup', 'source'],
    1,
    /permission denied/,
    { prefix: AS_ORDINARY_USER },
    (box) => fs.chmodSync(join(box.location, 'locks'), 0o500),
  ],
])('%s is refused with its cause, and changes nothing', async (_what, args, code, message, options, prepare) => {
  const box = await backedUp();
  prepare?.(box);
  const state = () => [box.location, box.source].map((folder) => describeTree(folder, { metadata: false }));
  const before = state();
  const result = await box.run([...args, '--json'], options);
  expect([result.code, result.stderr]).toEqual([code, '']);
  expect(`${result.json.error.message} ${result.json.error.hint}`).toMatch(message);
  expect(state()).toEqual(before);
  expect(['nowhere', 'out'].filter((name) => fs.existsSync(join(box.root, name)))).toEqual([]);
});

test('an unplugged destination is not created afresh until init says so', async () => {
  const box = await backedUp();
  removeFolder(box.location);
  const { code, stderr } = await box.run(['backup', 'source']);
  expect([code, fs.existsSync(box.location)]).toEqual([10, false]);
  expect(stderr).toMatch(/^Error: .*has used one there\.\nConnect or mount the destination, and try again\.\n$/);
  await box.ok(['init']);
  expect((await box.ok(['backup', 'source', '--json'])).json.files.new).toBe(1);
});
