import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { listAll, openStorage } from '@holdfast/storage';
import {
  describeStorageConformance,
  describeWithServer,
  HttpProxy,
  loopbackAwsEnv,
  remotePlace,
  serverPort,
  tempFolder,
  testStorageResilience,
} from '@holdfast/testkit';
import { expect, onTestFinished, test } from 'vitest';
import { bucketUrl, parseS3Address } from '../src/s3/address.js';
import { readS3Settings } from '../src/s3/settings.js';

test('an address is a bucket and a literal prefix', () => {
  expect(parseS3Address('s3://bucket')).toEqual({ location: 's3://bucket', bucket: 'bucket', prefix: '' });
  expect(parseS3Address('S3://bucket//a b/%20?/')).toMatchObject({ prefix: 'a b/%20?/' });
});

test.each([
  ['backups', 'eu-west-1', undefined, 'https://backups.s3.eu-west-1.amazonaws.com/'],
  ['my.backups', 'eu-west-1', undefined, 'https://s3.eu-west-1.amazonaws.com/my.backups/'],
  ['backups', 'cn-north-1', undefined, 'https://backups.s3.cn-north-1.amazonaws.com.cn/'],
  ['backups', 'auto', new URL('http://[::1]:9000/s3/'), 'http://[::1]:9000/s3/backups/'],
])('the bucket %s in %s at %s has the URL %s', (bucket, region, endpoint, url) => {
  expect(bucketUrl(bucket, region, endpoint).href).toBe(url);
});

test.each([
  ['s3://', {}, 'bucket name'],
  ['s3://host:9000/bucket', {}, 'bucket name'],
  ['s3://bucket/a/../b', {}, 'prefix'],
  ['s3://key:hunter2/x@bucket/a', {}, 'credentials'],
  ['s3://bucket', { AWS_ENDPOINT_URL: 'http://key:hunter2@127.0.0.1' }, 'endpoint'],
  ['s3://bucket', { AWS_ENDPOINT_URL: '127.0.0.1:9000' }, 'endpoint'],
  ['s3://bucket', { AWS_REGION: 'a/b' }, 'region'],
  ['s3://bucket', { AWS_SECRET_ACCESS_KEY: '' }, 'AWS_SECRET_ACCESS_KEY is not set'],
  ['s3://bucket', { AWS_SECRET_ACCESS_KEY: '', AWS_ACCESS_KEY_ID: '' }, 'No S3 credentials'],
  ['s3://bucket', { AWS_SECRET_ACCESS_KEY: '', AWS_ACCESS_KEY_ID: '', AWS_PROFILE: 'typo' }, 'no AWS profile'],
  ['s3://bucket', { AWS_CA_BUNDLE: '/no/such.pem' }, 'certificates'],
  ['s3://bucket', { HOLDFAST_STALL_SECONDS: 'soon' }, 'number of seconds'],
  ['ftp://user:hunter2@127.0.0.1/a', {}, 'ftp://'],
])('%s with %j is refused before any request', async (location, env, cause) => {
  const error = await openStorage(location, { env: { ...loopbackAwsEnv(1), ...env } }).catch((error) => error);
  expect(error.message).toContain(cause);
  expect(error.hint).toBeTruthy();
  expect(error.message + error.hint).not.toContain('hunter2');
});

describeWithServer('ceph', 'the S3 adapter against Ceph', () => {
  async function open({ env = {}, port = serverPort('ceph'), rename = (location) => location } = {}) {
    const place = remotePlace('ceph', port);
    const storage = await openStorage(rename(place.location), { env: { ...place.env, ...env } });
    onTestFinished(() => storage.close());
    return storage;
  }

  describeStorageConformance('S3', () => open({ rename: (location) => `${location}/ é+&<%41> (it's)?#*` }));
  testStorageResilience('ceph');

  test('survives a 503 on every other request', async () => {
    const proxy = await HttpProxy.start(serverPort('ceph'));
    proxy.intercept = () => (proxy.requests.length % 2 ? 503 : undefined);
    const storage = await open({ port: proxy.port });
    const data = randomBytes(200_000);
    await storage.put('a', data);
    expect((await storage.get('a')).equals(data)).toBe(true);
    expect(await listAll(storage, '')).toHaveLength(1);
    await storage.delete('a');
    expect(proxy.requests).toHaveLength(8);
  });

  test('the server refuses an upload that was damaged on the way, and it is sent again', async () => {
    const proxy = await HttpProxy.start(serverPort('ceph'));
    proxy.intercept = ({ body }) => {
      if (proxy.requests.length === 1) body[70_000] ^= 1;
    };
    const storage = await open({ port: proxy.port });
    const data = randomBytes(200_000);
    await storage.put('a', data);
    expect(proxy.requests).toHaveLength(2);
    expect((await storage.get('a')).equals(data)).toBe(true);
  });

  test.each([
    ['a wrong secret', { env: { AWS_SECRET_ACCESS_KEY: 'hunter2' } }, 'denied', 'secret key does not match'],
    ['an unknown key', { env: { AWS_ACCESS_KEY_ID: 'hunter2' } }, 'denied', 'access key is unknown'],
    ['a missing bucket', { rename: () => 's3://no-such-bucket/a' }, 'no-container', 'bucket does not exist'],
  ])('%s fails at the first request', async (_, settings, fault, cause) => {
    const proxy = await HttpProxy.start(serverPort('ceph'));
    const storage = await open({ ...settings, port: proxy.port });
    const calls = [storage.get('a'), storage.put('a', Buffer.from('x')), listAll(storage, ''), storage.delete('a')];
    for (const { reason } of await Promise.allSettled(calls)) {
      expect(reason).toMatchObject({ fault, message: expect.stringContaining(cause) });
      expect(reason.message).not.toContain('hunter2');
    }
    expect(proxy.requests).toHaveLength(4);
  });

  test('a key that may only read is told so, even in the middle of a large upload', async () => {
    const storage = await open({ env: { AWS_ACCESS_KEY_ID: process.env.HOLDFAST_TEST_S3_READ_ONLY_KEY } });
    expect(await listAll(storage, '')).toEqual([]);
    await expect(storage.put('a', Buffer.alloc(20 << 20))).rejects.toMatchObject({
      fault: 'denied',
      message: expect.stringMatching(/^Cannot write .*access is denied/),
    });
  });

  test('a profile can give the endpoint and the credentials', async () => {
    const folder = tempFolder();
    const { AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY } = remotePlace('ceph').env;
    writeFileSync(`${folder}/config`, `[profile vault]\nregion = us-east-1\nendpoint_url = ${AWS_ENDPOINT_URL}\n`);
    writeFileSync(
      `${folder}/credentials`,
      `[vault]\naws_access_key_id = ${AWS_ACCESS_KEY_ID}\naws_secret_access_key = ${AWS_SECRET_ACCESS_KEY}\n`,
    );
    const env = {
      AWS_PROFILE: 'vault',
      AWS_CONFIG_FILE: `${folder}/config`,
      AWS_SHARED_CREDENTIALS_FILE: `${folder}/credentials`,
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    // Checked first, so that a fault in reading the profile cannot send the request to Amazon.
    expect((await readS3Settings(env)).endpoint?.origin).toBe(AWS_ENDPOINT_URL);
    const storage = await openStorage(remotePlace('ceph').location, { env });
    onTestFinished(() => storage.close());
    await storage.put('a', Buffer.from('x'));
    expect(await listAll(storage, '')).toHaveLength(1);
  });
});
