import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { prepare, READ_TOKEN, startServer, TOKEN } from './served.js';

const saying = (text) => expect.objectContaining({ message: expect.stringContaining(text) });

test("a restore neither replaces nor deletes the server's tokens, and deletes nothing after an alarm", async () => {
  const box = prepare(null);
  writeTree(box.source, { token: 'chosen-by-a-client' });
  const good = (await box.backup()).snapshot;
  rmSync(join(box.source, 'token'));
  await box.backup();
  const folder = join(box.restores, 'source');
  writeTree(folder, { token: TOKEN, read: READ_TOKEN, extra: 'x' });
  const tokens = ['--token-file', 'restores/source/token', '--read-token-file', join(folder, 'read')];
  const server = await startServer(box, ['--restore-root', box.restores, ...tokens]);
  const body = { to: '.', paths: [box.source], overwrite: true, delete: true };

  expect(await server.run('/v1/snapshots/latest/restore', body)).toMatchObject({
    result: { deleted: 0, warnings: [saying(`from before is ${good.slice(0, 8)}`)] },
  });
  expect((await server.get('/v1/snapshots/latest')).alarms).toMatchObject([{ good: { id: good } }]);
  const { result } = await server.run(`/v1/snapshots/${good}/restore`, body);
  expect(result).toMatchObject({ deleted: 1, warnings: [saying('a token'), saying('a token')], host: hostname() });
  expect(['token', 'read'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([TOKEN, READ_TOKEN]);
});

test('every route that takes `latest` says when that may have passed over an unreadable snapshot', async () => {
  const box = prepare(null);
  writeTree(box.source, { a: '1' });
  const older = (await box.backup()).snapshot;
  const newest = (await box.backup()).snapshot;
  writeFileSync(join(box.location, 'snapshots', newest), '');
  box.loseCatalog();
  const server = await startServer(box, ['--restore-root', box.restores]);
  const warnings = [saying(newest.slice(0, 8))];

  expect((await server.run('/v1/snapshots/latest/restore', { to: 'out' })).result.warnings).toEqual(warnings);
  expect((await server.get('/v1/snapshots/latest')).passedOver).toEqual([newest]);
  expect((await server.get('/v1/snapshots/latest/files')).warnings).toEqual(warnings);
  expect((await server.get(`/v1/diff?from=${older}&to=latest`)).warnings).toEqual(warnings);
  for (const route of ['content', 'archive']) {
    const reply = await server.send('GET', `/v1/snapshots/latest/${route}?path=${join(box.source, 'a')}`);
    await reply.arrayBuffer();
    expect(Object.fromEntries(reply.headers)).toMatchObject({
      'holdfast-snapshot': older,
      'holdfast-passed-over': newest.slice(0, 8),
    });
  }
  expect(await server.get(`/v1/snapshots/${older}/files`)).not.toHaveProperty('warnings');
});

test('a restore spares what the backup excluded if it is asked to', async () => {
  const box = await prepare().init();
  await box.backup({ excludes: ['*.log'] });
  writeTree(box.restores, { 'source/a.log': '', 'source/extra': '' });
  const server = await startServer(box, ['--restore-root', box.restores]);
  const body = { to: '.', paths: [box.source], delete: true, spareExcluded: true };
  const { result } = await server.run('/v1/snapshots/latest/restore', body);
  expect(result).toMatchObject({ deleted: 1, sparedExcluded: 1 });
});
