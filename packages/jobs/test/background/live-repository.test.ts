import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Catalog } from '@holdfast/catalog';
import { LiveRepository, NO_CONFIG } from '@holdfast/jobs';
import { listSnapshots } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { PASSWORD, Sandbox } from '@holdfast/testkit';
import { expect, test } from 'vitest';

function liveIn(box: Sandbox) {
  const asked = { times: 0, answer: PASSWORD };
  const prompt = async () => {
    asked.times++;
    return asked.answer;
  };
  const flags = { location: box.location };
  const live = new LiveRepository({ config: NO_CONFIG, flags, env: {}, folders: foldersUnder(box.home), prompt });
  return Object.assign(live, { asked, count: () => live.read((repository) => listSnapshots(repository).length) });
}

test("reads go on while a writer holds the catalog's lock, and catch up with another machine afterwards", async () => {
  const box = new Sandbox();
  await box.backup();
  await using live = liveIn(box);
  using writer = Catalog.open(await live.read(({ catalog }) => catalog.path));
  await box.backup({}, { folders: foldersUnder(join(box.root, 'elsewhere')) });

  writer.connection.db.exec('BEGIN IMMEDIATE');
  const refreshing = live.refresh();
  expect(await live.count()).toBe(1);
  writer.connection.db.exec('COMMIT');
  await refreshing;
  await live.refresh();
  expect([await live.count(), live.asked.times]).toEqual([2, 1]);
});

test('a catalog that is deleted while in use is built again', async () => {
  const box = new Sandbox();
  await box.backup();
  await using live = liveIn(box);
  expect(await live.count()).toBe(1);
  rmSync(join(box.home, 'cache'), { recursive: true });
  await box.backup();
  await live.refresh();
  expect([await live.count(), live.asked.times]).toEqual([2, 1]);
});

test('the password is asked for again only when it no longer fits', async () => {
  const box = new Sandbox();
  await box.backup();
  await using live = liveIn(box);
  await live.count();
  renameSync(box.location, `${box.location}.away`);
  await live.refresh();
  await expect(live.count()).rejects.toMatchObject({ code: 'no-repository' });
  renameSync(`${box.location}.away`, box.location);
  rmSync(join(box.home, 'cache'), { recursive: true });
  await live.refresh();
  expect([await live.count(), live.asked.times]).toEqual([1, 1]);

  rmSync(box.location, { recursive: true });
  live.asked.answer = 'another password';
  await box.open(() => {}, { create: 'always', password: live.asked.answer });
  await live.refresh();
  expect([await live.count(), live.asked.times]).toEqual([0, 2]);
});
