import { forget, prune, rotate } from '@holdfast/core';
import { Lease, unlock } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { FakeClock, loopbackAwsEnv, MemoryBucket, seededBytes, Witness, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const SIZE = 100_000;
const FOREIGN_LEASE = `repo/locks/shared.${'0'.repeat(16)}.1-1.ab.0`;

/** Three snapshots with nothing in common, in a bucket whose quota holds one and a half. */
async function overQuota() {
  const bucket = await MemoryBucket.start();
  const box = new Witness();
  const place = { location: 's3://bucket/repo', storageOptions: { env: loopbackAwsEnv(bucket.port) } };
  const local = box.options.bind(box);
  box.options = (extra) => local({ ...place, ...extra });
  for (const seed of [1, 2, 3]) {
    writeTree(box.source, { file: seededBytes(seed, SIZE) });
    await box.take();
  }
  bucket.quota = 1.5 * SIZE;
  const keys = (folder) => [...bucket.objects.keys()].filter((key) => key.startsWith(`repo/${folder}/`)).sort();
  return { box, bucket, keys };
}
const keepLast = (repository) => rotate(repository, { keep: { last: 1 } });

test('rotate frees space in a bucket that takes no lease, and leaves every pack indexed', async () => {
  const { box, bucket, keys } = await overQuota();
  const result = await box.open(keepLast);
  expect(result).toMatchObject({ warnings: [], prune: { packsDeleted: 4 } });
  expect(result.bytesFreed).toBeGreaterThan(2 * SIZE);
  expect([bucket.size < bucket.quota, keys('locks'), keys('index').length]).toEqual([true, [], 1]);
  await box.expectWhole();
});

test('forgetting every snapshot frees everything', async () => {
  const { box, keys } = await overQuota();
  const ids = await box.ids();
  await box.open((repository) => forget(repository, ids, { prune: true }));
  expect(keys('packs')).toEqual([]);
  await box.take();
  await box.expectWhole();
});

test('where deleting is not enough, prune says so', async () => {
  const { box, bucket } = await overQuota();
  expect(await box.open(prune)).toMatchObject({
    packsDeleted: 0,
    warnings: [{ message: expect.stringContaining('over its quota') }],
  });
  bucket.versioned = true;
  const { prune: result } = await box.open(keepLast);
  expect(result).toMatchObject({ packsDeleted: 4, versioned: true });
  expect(result.warnings[0].message).toContain('over its quota');
  await box.expectWhole();
});

test('a live lease stops it, and one that has surely lapsed does not', async () => {
  const { box, bucket, keys } = await overQuota();
  const packs = keys('packs');
  bucket.objects.set(FOREIGN_LEASE, { data: Buffer.alloc(0), modified: new Date().toISOString() });
  expect((await box.open(keepLast)).pruneSkipped?.code).toBe('busy');
  expect(keys('packs')).toEqual(packs);
  expect((await box.open(unlock)).remaining).toHaveLength(1);
  bucket.objects.get(FOREIGN_LEASE).modified = new Date(0).toISOString();
  expect((await box.open(prune)).packsDeleted).toBe(4);
});

test('a backup that gets in just before a delete, and relies on that pack, stays whole', async () => {
  const { box, bucket, keys } = await overQuota();
  let late: { bytesStored: number };
  bucket.before = async (method, key) => {
    if (method !== 'DELETE' || !key.includes('/packs/')) return;
    bucket.before = undefined;
    bucket.quota = Number.POSITIVE_INFINITY;
    writeTree(box.source, { file: seededBytes(1, SIZE), other: seededBytes(2, SIZE) });
    late = await box.take({}, { folders: foldersUnder(`${box.root}/elsewhere`) });
  };
  expect((await box.open(keepLast)).pruneSkipped?.code).toBe('busy');
  expect(late.bytesStored).toBeLessThan(SIZE / 10);
  expect(keys('snapshots')).toHaveLength(2);
  await box.expectWhole();
});

test('a lease that the quota keeps from being renewed serves for a while, but never until it could lapse', async () => {
  const { box, bucket } = await overQuota();
  const clock = new FakeClock();
  bucket.quota = Number.POSITIVE_INFINITY;
  const work = async (repository) => {
    await using lease = await Lease.take(repository, { operation: 'prune', exclusive: true });
    bucket.quota = 0;
    clock.jump(2 * 60_000);
    await lease.confirm();
    clock.jump(4 * 60_000);
    await expect(lease.confirm()).rejects.toMatchObject({ fault: 'full' });
  };
  await box.open(work, { clock });
});
