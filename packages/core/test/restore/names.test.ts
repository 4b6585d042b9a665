import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { blankEntry, ChunkWriter, Draft, encodeEntry } from '@holdfast/repository';
import { Sandbox } from '@holdfast/testkit';
import { expect, test, vi } from 'vitest';
import { nameObstacle, Twins } from '../../src/restore/names.js';

test('names that no honest backup stores cannot lead out of the target', async () => {
  const box = new Sandbox();
  await box.open(async (repository) => {
    await using draft = await Draft.begin(repository, { operation: 'backup' });
    const data = new ChunkWriter(repository, draft.uploader, 'data');
    const file = (name) => ({
      ...blankEntry(name, 'file'),
      mode: 0o644,
      content: data.addContent(Buffer.from('planted')),
    });
    const tree = (entries) => draft.trees.addContent(Buffer.concat(entries.map((entry) => encodeEntry(entry))));
    const folder = (name) => ({ ...blankEntry(name, 'dir'), mode: 0o755, content: tree([file('planted')]) });
    const link = { ...blankEntry('twice', 'symlink'), target: '..' };
    const refs = tree([folder('..'), file('../planted'), file(''), file('back\\slash'), link, folder('twice')]);
    data.flush();
    await draft.commit(
      await draft.settle({
        refs,
        name: 'odd',
        time: new Date().toISOString(),
        sources: ['/'],
        files: 1,
        folders: 0,
        bytes: 0,
      }),
    );
  });
  const to = join(box.root, 'jail', 'target');
  const { warnings } = await box.restore('latest', { paths: [], to, overwrite: true });
  expect(warnings.map(({ path }) => path)).toEqual(['/..', '/../planted', '/', '/twice']);
  expect(readdirSync(join(box.root, 'jail'))).toEqual(['target']);
  expect(readFileSync(join(to, 'back\\slash'), 'utf8')).toBe('planted');
});

test.each(['..\\x', 'C:', 'a:stream', 'NUL', 'com1.txt', 'trailing.', 'trailing ', 'a?'])(
  '%s is not created on Windows',
  (name) => {
    expect([nameObstacle(name, 'win32'), nameObstacle(name, 'linux')]).toEqual([expect.any(String), undefined]);
  },
);

test('twins collide only on a disk that cannot tell them apart', () => {
  const names = ['Readme', 'README', '\u00e9', 'e\u0301', 'other'];
  const probing = new Twins(new Sandbox().source, true);
  expect(names.map((name) => probing.add(name))).toEqual(names.map(() => undefined));
  using _platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  const blind = new Twins('/', false);
  expect(names.map((name) => blind.add(name))).toEqual([undefined, 'Readme', undefined, '\u00e9', undefined]);
});

test('in a huge folder a doubled link is still noticed, and so are twin files on a disk that is blind to case', () => {
  const crowded = (twins) => {
    for (let at = 0; at < 10_000; at++) twins.add(`file-${at}`, true);
    return twins;
  };
  const probing = crowded(new Twins(new Sandbox().source, true));
  expect([probing.add('link'), probing.add('link', true), probing.add('FILE-9999', true)]).toEqual([
    undefined,
    'link',
    undefined,
  ]);
  using _platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  expect(crowded(new Twins('/', false)).add('FILE-9999', true)).toBe('file-9999');
});
