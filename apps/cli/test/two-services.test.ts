import { writeFileSync } from 'node:fs';
import {
  closedPort,
  describeTree,
  loopbackAwsEnv,
  MemoryBucket,
  tempFolder,
  WarmSandbox,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('a job copies between two S3 services, each with its own settings, though the address is the same', async () => {
  const [main, spare] = [await MemoryBucket.start(), await MemoryBucket.start()];
  const [endpoint, spareEndpoint] = [main, spare].map(({ port }) => `http://127.0.0.1:${port}`);
  const box = new WarmSandbox();
  const [config, credentials] = [`${box.root}/holdfast.toml`, `${box.root}/credentials`];
  const location = 's3://bucket/repo';
  Object.assign(box.env, loopbackAwsEnv(await closedPort()), {
    AWS_ACCESS_KEY_ID: 'usual',
    AWS_SHARED_CREDENTIALS_FILE: credentials,
    HOLDFAST_REPO: '',
  });
  writeFileSync(credentials, '[spare]\naws_access_key_id = other\naws_secret_access_key = secret\n');
  writeFileSync(
    config,
    `endpoint = "${endpoint}"
    region = "north"
    [jobs.documents]
    sources = "source"
    threads = 1
    repository = "${location}"
    storage_class = "STANDARD_IA"
    copy_to = { repository = "${location}", endpoint = "${spareEndpoint}", profile = "spare", keep = { last = 3 } }`,
  );
  writeTree(box.source, { file: 'text' });
  await box.open(() => {}, { location, storageOptions: { env: box.env, s3: { endpoint } } });
  const run = async (...args) => (await box.ok([...args, '--config', config, '--json'])).json;
  await run('run', 'documents');

  const packsSeenBy = ({ requests }) =>
    new Set(
      requests
        .filter(({ method, url }) => method === 'PUT' && url.includes('/packs/'))
        .map(
          ({ headers }) =>
            `${/=(\w+)\/\d+\/([\w-]+)/.exec(headers.authorization).slice(1)},${headers['x-amz-storage-class']}`,
        ),
    );
  expect(packsSeenBy(main)).toEqual(new Set(['usual,north,STANDARD_IA']));
  expect(packsSeenBy(spare)).toEqual(new Set(['other,us-east-1,undefined']));
  expect(await run('copy', '--to', location)).toMatchObject({ alreadyThere: 1 });

  for (const key of main.objects.keys()) if (key.includes('/packs/')) main.objects.delete(key);
  await run('repair', '--from', location);
  const to = tempFolder();
  await run('restore', 'latest', box.source, '--to', to, '--threads', '1');
  expect(describeTree(`${to}/source`)).toEqual(describeTree(box.source));
});
