import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { createServer as createTcpServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { listAll } from '@holdfast/storage';
import { closedPort, serveOnLoopback } from '@holdfast/testkit';
import { expect, test, vi } from 'vitest';
import { answering, COMPLETE, certificate, entry, error, listing, openAt } from './s3-mock.js';

test.each([
  ['a web page', '<html>Welcome</html>'],
  ['nothing', ''],
  ['a listing that is cut off', `<ListBucketResult>${COMPLETE}${entry('repo/a')}`],
  ['a first page that does not lead on', listing(`<IsTruncated>true</IsTruncated>${entry('repo/a')}`)],
  [
    'a page that leads to itself',
    listing('<IsTruncated>true</IsTruncated><NextContinuationToken>a</NextContinuationToken>'),
  ],
  ['a listing that ends in an error', listing(`${COMPLETE}<Error><Code>InternalError</Code></Error>`)],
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
  const { file: cert, tls: options } = certificate();
  const tls = createTlsServer(options, (_, response) => response.end('x'));
  const get = async (port, env = {}) =>
    (await openAt(port, { AWS_ENDPOINT_URL: `https://127.0.0.1:${port}`, ...env })).get('a');
  const port = await serveOnLoopback(tls);
  await expect(get(port)).rejects.toMatchObject({ fault: 'denied', hint: expect.stringContaining('AWS_CA_BUNDLE') });
  expect((await get(port, { AWS_CA_BUNDLE: cert })).toString()).toBe('x');
  await expect(get(await serveOnLoopback(createServer()))).rejects.toMatchObject({ fault: 'invalid' });
});

test.each([80, 40, 42])('the TLS alert %i on a new connection is tried again', async (alert) => {
  const { file, tls } = certificate();
  const secure = createTlsServer(tls, (_, response) => response.end('x'));
  let connections = 0;
  const front = createTcpServer((socket) => {
    if (++connections > 1) secure.emit('connection', socket);
    else socket.once('data', () => socket.end(Buffer.from([21, 3, 3, 0, 2, 2, alert])));
  });
  const port = await serveOnLoopback(front);
  const storage = await openAt(port, { AWS_ENDPOINT_URL: `https://127.0.0.1:${port}`, AWS_CA_BUNDLE: file });
  expect((await storage.get('a')).toString()).toBe('x');
  expect(connections).toBe(2);
});

test.each([error('InternalError'), error('Unheard'), '<html>Oops</html>', `<ListBucketResult>${COMPLETE}`])(
  'a page of a listing that is HTTP 200 with %j is asked for again',
  async (bad) => {
    const first = listing(`<IsTruncated>true</IsTruncated><NextContinuationToken>t</NextContinuationToken>`);
    const replies = [bad, first, bad, bad, listing(COMPLETE + entry('repo/a'))];
    const { storage } = await answering((_, response) => response.end(replies.shift()));
    expect(await listAll(storage, '')).toMatchObject([{ key: 'a' }]);
  },
);

test('HTTP 200 with an error in it is no success, unless it is a stored object', async () => {
  const body = error('InternalError', '<Message>Try later</Message>');
  const { storage } = await answering(
    (request, response) => response.writeHead(200, request.url.endsWith('stored') ? { ETag: '"1"' } : {}).end(body),
    { HOLDFAST_RETRY_SECONDS: '0.01' },
  );
  const calls = [storage.put('a', Buffer.from('x')), storage.delete('a'), storage.get('a'), listAll(storage, '')];
  for (const { reason } of await Promise.allSettled(calls))
    expect(reason.message).toContain('Try later (InternalError, HTTP 200). Gave up');
  expect((await storage.get('stored')).toString()).toBe(body);
});

test.each([0, 300_000])('a bucket with Object Lock gets the Content-MD5 of %i bytes', async (size) => {
  const { storage, requests } = await answering(async (request, response) => {
    const digest = createHash('md5').update(await buffer(request));
    if (request.headers['content-md5'] === digest.digest('base64')) response.end();
    else response.writeHead(400).end(error('InvalidRequest', '<Message>Content-MD5 is required</Message>'));
  });
  await storage.put('a', new Uint8Array(new SharedArrayBuffer(size + 5), 5).fill(7));
  expect(requests).toHaveLength(1);
});

test.each([
  ['Cannot upload files, storage cap exceeded', 'full', 'quota'],
  ['Cannot download file, download bandwidth or transaction (Class B) cap exceeded', 'denied', 'Raise that cap'],
  ['User: arn:aws:iam::1:user/a is not authorized to perform: kms:GenerateDataKey', 'denied', 'KMS key'],
  ['This account is suspended', 'denied', 'Check the account'],
  ['Access Denied', 'denied', 'list the bucket'],
])('a 403 that says "%s" keeps those words', async (words, fault, hint) => {
  const body = error('AccessDenied', `<Message>${words}.</Message>`);
  const { storage } = await answering((_, response) => response.writeHead(403).end(body));
  await expect(storage.put('a', Buffer.from('x'))).rejects.toMatchObject({
    fault,
    message: expect.stringContaining(words),
    hint: expect.stringContaining(hint),
  });
});

test('a storage class goes on packs alone', async () => {
  const { storage, requests } = await answering(
    (_, response) => response.end(),
    {},
    { s3: { storageClass: 'standard_ia' } },
  );
  for (const key of ['packs/0/a', 'index/a', 'locks/a']) await storage.put(key, Buffer.from('x'));
  expect(requests.map(({ headers }) => headers['x-amz-storage-class'])).toEqual(['STANDARD_IA', undefined, undefined]);
  for (const s3 of [
    { storageClass: 'DEEP_ARCHIVE' },
    { storageClass: 'a\nb' },
    { addressingStyle: 'dns' },
    { addressingStyle: 'virtual' },
  ])
    await expect(openAt(1, {}, { s3 })).rejects.toMatchObject({ fault: 'invalid' });
});

test.each([
  ['a delete marker', { 'x-amz-delete-marker': 'true', 'x-amz-version-id': '3' }, undefined, true],
  [
    'a marker that replaces the object',
    { 'x-amz-delete-marker': 'true', 'x-amz-version-id': 'null' },
    'Suspended',
    false,
  ],
  ['the bucket’s setting', {}, 'Enabled', true],
  ['no right to ask', {}, undefined, false],
])('whether a bucket keeps what is deleted, given %s', async (_, headers, status, expected) => {
  const { storage } = await answering(({ method }, response) => {
    if (method === 'DELETE') response.writeHead(204, headers).end();
    else if (status) response.end(`<VersioningConfiguration><Status>${status}</Status></VersioningConfiguration>`);
    else response.writeHead(403).end(error('AccessDenied'));
  });
  await storage.delete('a');
  expect(await storage.keepsDeleted()).toBe(expected);
});
