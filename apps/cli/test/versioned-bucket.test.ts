import { loopbackAwsEnv, MemoryBucket, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a rotation in a versioned bucket claims no freed space, and names the safe rule', async () => {
  const bucket = await MemoryBucket.start();
  const box = new WarmSandbox();
  const location = 's3://bucket/repo';
  Object.assign(box.env, loopbackAwsEnv(bucket.port), { HOLDFAST_REPO: location });
  for (const file of ['one', 'three']) {
    writeTree(box.source, { file });
    await box.backup({}, { location, storageOptions: { env: box.env } });
  }
  bucket.versioned = true;
  for (const flags of [['--dry-run'], []]) {
    const { stdout } = await box.ok(['rotate', '--keep-last', '1', ...flags]);
    expect(stdout).toMatch(/old versions.*NoncurrentVersionExpiration/s);
    expect(stdout).not.toMatch(/Freed|Would free/);
  }
});
