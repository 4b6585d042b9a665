import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { listAll, openStorage } from '@holdfast/storage';
import { closedPort, loopbackAwsEnv, serveOnLoopback, tempFolder } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';

async function openAt(port, env = {}) {
  const storage = await openStorage('s3://bucket/repo', { env: { ...loopbackAwsEnv(port), ...env } });
  onTestFinished(() => storage.close());
  return storage;
}

/** A storage whose server gives replies that Ceph cannot be made to give. */
async function answering(answer, env = {}) {
  const requests = [];
  const server = createServer((request, response) => answer(request, response, requests.push(request)));
  return { storage: await openAt(await serveOnLoopback(server), env), requests, server };
}

const error = (code, more = '') => `<?xml version="1.0"?>\n<Error><Code>${code}</Code>${more}</Error>`;
const entry = (key) =>
  `<Contents><Key>${key}</Key><Size>1</Size><LastModified>2026-01-01T00:00:00Z</LastModified></Contents>`;
const listing = (inside) => `<ListBucketResult>${inside}</ListBucketResult>`;
const COMPLETE = '<IsTruncated>false</IsTruncated>';

test.each([
  ['a web page', '<html>Welcome</html>'],
  ['nothing', ''],
  ['a listing that is cut off', `<ListBucketResult>${COMPLETE}${entry('repo/a')}`],
  ['a first page that does not lead on', listing(`<IsTruncated>true</IsTruncated>${entry('repo/a')}`)],
  [
    'a page that leads to itself',
    listing('<IsTruncated>true</IsTruncated><NextContinuationToken>a</NextContinuationToken>'),
  ],
  ['keys of another prefix', listing(COMPLETE + entry('other/a'))],
])('%s is never taken for a whole listing', async (_, body) => {
  const { storage } = await answering((_, response) => response.end(body));
  await expect(listAll(storage, '')).rejects.toMatchObject({ fault: 'failed' });
});

test('folder markers are not objects', async () => {
  const body = listing(COMPLETE + entry('repo/') + entry('repo/a/') + entry('repo/a/b'));
  const { storage } = await answering((_, response) => response.end(body));
  expect(await listAll(storage, '')).toEqual([{ key: 'a/b', size: 1, modified: Date.UTC(2026, 0) }]);
});

test.each([
  [404, '<html>No such page</html>', 'failed'],
  [403, error('QuotaExceeded'), 'full'],
  [403, error('RequestTimeTooSkewed'), 'denied'],
  [400, error('ExpiredToken'), 'denied'],
  [501, error('NotImplemented'), 'failed'],
])('HTTP %i with %j means %s, and is not tried again', async (status, body, fault) => {
  const { storage, requests } = await answering((_, response) => response.writeHead(status).end(body));
  await expect(storage.get('a')).rejects.toMatchObject({ fault });
  expect(requests).toHaveLength(1);
});

test('a server’s words reach the message without secrets or control characters', async () => {
  const body = error('InvalidArgument', '<Message>Bad \x1b[2Jtoken hunter2</Message>');
  const { storage, requests } = await answering((_, response) => response.writeHead(400).end(body), {
    AWS_SESSION_TOKEN: 'hunter2',
  });
  await expect(storage.get('a')).rejects.toThrow('Cannot read s3://bucket/repo/a: Bad [2Jtoken … (InvalidArgument');
  expect(requests[0].headers['x-amz-security-token']).toBe('hunter2');
});

test('a range is cut out of a reply that ignored it, and another range is refused', async () => {
  const { storage } = await answering((_, response, count) => {
    if (count === 2) response.writeHead(206, { 'Content-Range': 'bytes 0-2/10' }).end('012');
    else response.write('01234', () => response.end('56789'));
  });
  const range = { offset: 4, length: 3 };
  expect((await storage.get('a', { range })).toString()).toBe('456');
  await expect(storage.get('a', { range })).rejects.toThrow('another range');
});

test('the region that the server names is used from then on', async () => {
  const { storage, requests } = await answering((request, response) => {
    if (request.headers.authorization.includes('/eu-west-1/')) response.end('x');
    else response.writeHead(400).end(error('AuthorizationHeaderMalformed', '<Region>eu-west-1</Region>'));
  });
  await storage.get('a');
  await storage.get('a');
  expect(requests).toHaveLength(3);
});

test('a server that hangs up on a large upload is asked for its reason', async () => {
  const { storage, server } = await answering((request) => request.socket.resetAndDestroy());
  server.on('checkContinue', (_, response) => response.writeHead(403).end(error('AccessDenied')));
  await expect(storage.put('a', Buffer.alloc(8 << 20))).rejects.toMatchObject({ fault: 'denied' });
});

test('a fault that does not pass is reported in the end', async () => {
  const { storage, requests } = await answering((_, response) => response.writeHead(503).end(error('SlowDown')), {
    HOLDFAST_RETRY_SECONDS: '0.3',
  });
  await expect(storage.get('a')).rejects.toThrow(/SlowDown, HTTP 503.*Gave up after \d tries/);
  expect(requests.length).toBeGreaterThan(1);
});

test('an unreachable host is named after a few tries', async () => {
  const port = await closedPort();
  await expect((await openAt(port)).get('a')).rejects.toMatchObject({
    fault: 'unreachable',
    message: expect.stringMatching(`Cannot reach 127.0.0.1:${port}: the connection was refused. Gave up after [2-5] `),
  });
});

test('a server that goes away after it has answered is waited for', async () => {
  const { storage, server } = await answering((_, response) => response.end('x'));
  await storage.get('a');
  const { port } = server.address();
  server.close().closeAllConnections();
  setTimeout(() => server.listen(port, '127.0.0.1'), 1500);
  expect((await storage.get('a')).toString()).toBe('x');
});

test('no more than 16 reads run at once', async () => {
  const held = [];
  const { storage, server } = await answering((request, response) => {
    if (request.method === 'GET') held.push(response);
    else response.end();
  });
  const reads = Array.from({ length: 40 }, () => storage.get('a'));
  await vi.waitUntil(() => held.length >= 16, 60_000);
  await storage.put('locks/a', Buffer.from('x'));
  expect(held).toHaveLength(16);
  server.removeAllListeners('request').on('request', (_, response) => response.end());
  for (const response of held) response.end();
  await Promise.all(reads);
});

test('a certificate is trusted only through AWS_CA_BUNDLE, and https is not spoken to an http port', async () => {
  const [key, cert] = ['key', 'cert'].map((name) => `${tempFolder()}/${name}.pem`);
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1'.split(' ');
  execFileSync('openssl', [...request, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const tls = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) => response.end('x'));
  const get = async (port, env = {}) =>
    (await openAt(port, { AWS_ENDPOINT_URL: `https://127.0.0.1:${port}`, ...env })).get('a');
  const port = await serveOnLoopback(tls);
  await expect(get(port)).rejects.toMatchObject({ fault: 'denied', hint: expect.stringContaining('AWS_CA_BUNDLE') });
  expect((await get(port, { AWS_CA_BUNDLE: cert })).toString()).toBe('x');
  await expect(get(await serveOnLoopback(createServer()))).rejects.toMatchObject({ fault: 'invalid' });
});
