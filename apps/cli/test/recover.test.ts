import * as fs from 'node:fs';
import { join } from 'node:path';
import { removeFolder, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const read = (...path) => fs.readFileSync(join(...path), 'utf8');
const numbered = (text) => Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`${at}`, text + at]));

test('a new machine gets every set from before its alarm, and the jobs without their secrets', async () => {
  const box = await new WarmSandbox().init();
  const [docs, ran] = [join(box.root, 'docs'), join(box.root, 'ran')];
  writeTree(docs, { letter: 'dear' });
  writeTree(box.root, {
    'jobs.toml': `[jobs.docs]\nsources = ['docs']\nschedule = '0 3 * * *'\nbefore = ['touch ./ran', 'true -phunter2']\n`,
  });
  await box.ok(['run', 'docs', '--config', 'jobs.toml']);
  writeTree(box.source, numbered('plain'));
  const good = (await box.backup({ name: 'work' })).snapshot;
  writeTree(box.source, numbered('encrypted'));
  await box.backup({ name: 'work' });
  const last = (await box.backup({ name: 'work' })).snapshot;
  for (const gone of [box.home, docs, ran]) removeFolder(gone);

  expect(read(box.location, 'README.txt')).toContain('recover --to');
  const one = await box.ok(['restore', 'latest', '--to', 'one']);
  expect(one.stderr).toMatch(/only the set work.*also holds docs.*holdfast recover/);

  await box.ok(['recover', '--to', 'out', '--dry-run']);
  expect(fs.existsSync(join(box.root, 'out'))).toBe(false);
  const { json, stderr } = await box.ok(['recover', '--to', 'out', '--json']);
  expect(json.sets.map(({ name }) => name)).toEqual(['work', 'docs']);
  expect(json.sets[0]).toMatchObject({ snapshot: good, alarmed: [last, expect.any(String)] });
  expect(stderr).toContain('2 newer snapshots were taken under an open alarm');
  expect([read(box.root, 'out', box.source, '7'), read(box.root, 'out', docs, 'letter')]).toEqual(['plain7', 'dear']);
  const file = join(box.root, 'out/holdfast-recovered.toml');
  expect(read(file)).toMatch(/Left out: before command number 2.*touch \.\/ran/s);
  expect(read(file) + (await box.ok(['snapshots', '--json'])).stdout).not.toContain('hunter2');
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);

  const { stdout } = await box.ok(['recover', '--in-place', '--overwrite']);
  expect(stdout).toContain('Left out of docs, as it may be secret: before command number 2');
  expect([read(box.source, '7'), read(docs, 'letter')]).toEqual(['plain7', 'dear']);
  expect([fs.readdirSync(join(box.home, 'config')), fs.existsSync(ran)]).toEqual([['holdfast-recovered.toml'], false]);
});
