import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { forget } from '@holdfast/core';
import { openStorage } from '@holdfast/storage';
import {
  BucketWitness,
  describeWithFirstRelease,
  describeWithServer,
  expectFirstReleaseRestores,
  LockingBucket,
  remotePlace,
  seededBytes,
  WarmSandbox,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

function onCeph() {
  const plain = remotePlace('ceph');
  const location = plain.location.replace(/\/(?=\w+$)/, '-locking/');
  return { plain, location, box: new BucketWitness(plain.env, location) };
}

describeWithServer('ceph', 'Object Lock on Ceph', () => {
  describeWithFirstRelease('the first release', () => {
    test('restores from a locked repository', async () => {
      const { box } = onCeph();
      writeTree(box.source, { file: seededBytes(1, 50_000) });
      expectFirstReleaseRestores(box, (await box.take({ lock: '1h' })).snapshot);
    });
  });

  test('every snapshot within the lock outlasts a client with full credentials', async () => {
    const { plain, location, box } = onCeph();
    const cli = new WarmSandbox();
    Object.assign(cli.env, plain.env, { HOLDFAST_REPO: location });
    writeTree(box.source, { 'old/file': seededBytes(1, 50_000), goes: seededBytes(2, 50_000) });
    await expect(box.backup({ lock: '1h' }, { lock: '1h', location: plain.location })).rejects.toThrow(
      /no Object Lock/,
    );
    const unlocked = await box.take();
    const locked: string[] = [];
    for (const seed of [3, 4]) {
      writeTree(box.source, { goes: seededBytes(seed, 50_000) });
      locked.push((await box.take({ lock: '1h', guard: false })).snapshot);
    }
    const { prune } = await box.open((repository) =>
      forget(repository, [unlocked.snapshot, locked[0]], { prune: true }),
    );
    expect(prune.packsRepacked).toBeGreaterThan(0);
    expect(prune.locked.bytesFreedNow).toBeGreaterThan(0);
    expect(prune.locked.bytesFreedLater).toBeGreaterThan(150_000);

    const storage = await openStorage(location, { env: plain.env });
    const { versions } = storage;
    const refused = new Set<string>();
    const keys = new Set<string>();
    for (const version of await versions.list('')) {
      keys.add(version.key);
      await versions.remove(version).catch(async () => {
        refused.add(version.key.split('/')[0]);
        await expect(versions.lock(version, Date.now() + 60_000, { replace: true })).rejects.toThrow(/denied/);
      });
    }
    for (const [at, key] of [...keys].entries()) {
      await storage.put(key, Buffer.from('something else'));
      if (at % 3 === 0) await storage.delete(key);
      if (at % 3 === 1)
        await versions.lock(
          (await versions.list(key)).find((one) => one.key === key && one.current),
          Date.now() + 36e5,
        );
    }
    await storage.close();
    expect([...refused].sort()).toEqual(['holdfast.json', 'index', 'keys', 'packs', 'snapshots']);

    const missing = await cli.run(['snapshots']);
    expect([missing.code > 0, missing.stderr]).toEqual([true, expect.stringContaining('holdfast undelete')]);
    expect((await cli.ok(['undelete', '--dry-run'])).stdout).toMatch(
      /Would bring back 2 snapshots.*Nothing was changed/s,
    );
    expect((await cli.ok(['undelete', '--json'])).json).toMatchObject({
      ok: true,
      revived: locked.map((id) => ({ id })),
    });
    box.loseMachine();
    expect(await box.ids()).toEqual(locked);
    await box.expectWhole();
    await box.take({ lock: '1h' });
  });
});

test('a job locks its repository or its copy, and status claims only what the bucket confirms', async () => {
  const bucket = await LockingBucket.start();
  const box = await new WarmSandbox().init();
  const config = join(box.root, 'holdfast.toml');
  Object.assign(box.env, bucket.env, { HOLDFAST_REPO: undefined, HOLDFAST_CONFIG: config });
  writeTree(box.source, { file: 'one' });
  writeFileSync(
    config,
    `[jobs.direct]\nsources = ['source']\nrepository = 's3://bucket/direct'\nlock = '30d'\n
     [jobs.local]\nsources = ['source']\nrepository = 'repo'\ncopy_to = { repository = 's3://bucket/copy', lock = '2w' }`,
  );
  const at = (name) => ({ location: `s3://bucket/${name}`, storageOptions: { env: bucket.env } });
  for (const name of ['direct', 'copy']) await box.open(() => {}, at(name));
  const { stdout, stderr } = await box.ok(['run', 'direct', 'local']);
  expect(stdout.match(/Locked until/g)).toHaveLength(2);
  expect(stderr).toMatch(/up to 40 days.*up to 19 days/s);
  expect((await box.ok(['status'])).stdout).toMatch(
    /Object Lock +protected until.*bucket\/copy: copied .*protected until/s,
  );

  await box.backup({ name: 'direct' }, at('direct'));
  const { code, json } = await box.run(['status', 'direct', '--json']);
  expect([code, json.backups[0]]).toMatchObject([
    3,
    { protectedUntil: null, lastProtected: { until: expect.any(String) }, concerns: [{ kind: 'lock' }] },
  ]);
});

test('--lock creates no repository where it cannot lock, and a dry run gives the cost', async () => {
  const bucket = await LockingBucket.start();
  const box = new WarmSandbox();
  writeTree(box.source, { file: 'one' });
  const backup = ['backup', box.source, '--lock', '30d'];
  const { code, stderr } = await box.run(backup);
  expect([code, stderr, existsSync(box.location)]).toEqual([1, expect.stringContaining('cannot lock'), false]);
  const dryRun = await box.ok([...backup, '--dry-run', '--repo', 's3://bucket'], { env: bucket.env });
  expect([dryRun.stderr, bucket.versions]).toEqual([expect.stringContaining('billed, for up to 40 days'), []]);
});
