import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tempFolder } from '@holdfast/testkit';
import { expect, test, vi } from 'vitest';
import { readS3Settings } from '../src/s3/settings.js';
import { answering, error } from './s3-mock.js';

const keyOf = (request) => /Credential=(\w+)/.exec(request.headers.authorization)[1];
const echoKey = (request, response) => response.end(keyOf(request));
const keys = (key, profile = 'default') =>
  `[${profile}]\naws_access_key_id = ${key}\naws_secret_access_key = secret\naws_session_token = token-${key}\n`;

function profileFiles() {
  const folder = tempFolder();
  const [config, credentials] = [`${folder}/config`, `${folder}/credentials`];
  const env = {
    AWS_ACCESS_KEY_ID: '',
    AWS_SECRET_ACCESS_KEY: '',
    AWS_CONFIG_FILE: config,
    AWS_SHARED_CREDENTIALS_FILE: credentials,
  };
  return { folder, config, credentials, env };
}

/** A credential_process that is down while it has nothing to give. */
function credentialProcess() {
  const { folder, config, env } = profileFiles();
  writeFileSync(config, `[default]\ncredential_process = cat ${folder}/out || ! echo >> ${folder}/failures\n`);
  writeFileSync(`${folder}/failures`, '');
  const give = (AccessKeyId, seconds) => {
    const Expiration = new Date(Date.now() + seconds * 1000);
    writeFileSync(`${folder}/out`, JSON.stringify({ Version: 1, AccessKeyId, SecretAccessKey: 's', Expiration }));
  };
  const failed = (times) => vi.waitUntil(() => readFileSync(`${folder}/failures`).length >= times, 60_000);
  return { env, give, failed, goDown: () => rmSync(`${folder}/out`) };
}

test('a credential_process that is down is waited for: at the start, at a renewal, and after expiry', async ({
  onTestFinished,
}) => {
  vi.useFakeTimers({ toFake: ['Date', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  const { env, give, failed, goDown } = credentialProcess();
  const { storage } = await answering(echoKey, env);
  const first = storage.get('a');
  await failed(1);
  give('one', 3600);
  expect(`${await first}`).toBe('one');

  goDown();
  vi.advanceTimersByTime(3400_000);
  expect(`${await storage.get('a')}`).toBe('one');
  await failed(2);

  vi.advanceTimersByTime(300_000);
  const late = storage.get('a');
  await failed(4);
  give('two', 3600);
  expect(`${await late}`).toBe('two');
});

test('an expired token makes it read the credentials file again, and wait for a new one', async () => {
  const { credentials, env } = profileFiles();
  writeFileSync(credentials, keys('one'));
  const { storage, requests } = await answering((request, response, count) => {
    if (count === 3) writeFileSync(credentials, keys('two'));
    if (count === 1 || keyOf(request) === 'two') echoKey(request, response);
    else response.writeHead(400).end(error('ExpiredToken'));
  }, env);
  await storage.get('a');
  expect(`${await storage.get('a')}`).toBe('two');
  expect(requests.map(keyOf)).toEqual(['one', 'one', 'one', 'two']);
});

test('a token that had expired before the start fails at once', async () => {
  const { credentials, env } = profileFiles();
  writeFileSync(credentials, keys('one'));
  const { storage, requests } = await answering(
    (_, response) => response.writeHead(400).end(error('ExpiredToken')),
    env,
  );
  await expect(storage.get('a')).rejects.toMatchObject({ fault: 'denied' });
  expect(requests).toHaveLength(1);
});

test('a repository’s own settings come first, then its own profile, then the variables', async () => {
  const files = profileFiles();
  writeFileSync(files.credentials, keys('theirs', 'other'));
  writeFileSync(
    files.config,
    '[profile other]\nendpoint_url = http://127.0.0.1:2\ns3 =\n  addressing_style = virtual\n',
  );
  const env = {
    ...files.env,
    AWS_ACCESS_KEY_ID: 'ours',
    AWS_SECRET_ACCESS_KEY: 's',
    AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
    AWS_REGION: 'here',
  };
  const read = async (options, more = {}) => {
    const { endpoint, region, virtualHosted, credentials } = await readS3Settings({ ...env, ...more }, options);
    return [endpoint.port, region, virtualHosted, (await credentials.current()).accessKeyId];
  };
  expect(await read({}, { AWS_PROFILE: 'other' })).toEqual(['1', 'here', true, 'ours']);
  expect(await read({ profile: 'other' })).toEqual(['2', 'here', true, 'theirs']);
  const own = { profile: 'other', endpoint: 'http://127.0.0.1:3', region: 'there', addressingStyle: 'path' };
  expect(await read(own)).toEqual(['3', 'there', false, 'theirs']);
  await expect(read({ profile: 'typo' })).rejects.toThrow('no AWS profile named "typo"');
});
