import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { closedPort, serveOnLoopback } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { proxyFor } from '../src/s3/proxy.js';
import { certificate, error, openAt } from './s3-mock.js';

const LOGIN = `Basic ${btoa('me:hunter2/@')}`;

test.each([
  ['https://s3.example.test', '', true],
  ['https://s3.example.test', '*', false],
  ['https://s3.example.test', 'a, EXAMPLE.test', false],
  ['https://s3.example.test', '.example.test', false],
  ['https://s3.example.test', '*.example.test:443', false],
  ['https://s3.example.test', 'ample.test,example.test:9000', true],
  ['https://127.0.0.2:9000', '127.0.0.0/8', false],
  ['https://127.0.0.2:9000', '127.0.0.1,0.2,127.0.0.0/99,::1', true],
  ['https://[::1]:9000', '::1', false],
  ['https://[::1]:9000', '[::1]:9000', false],
  ['http://s3.example.test', '', false],
])('%s with NO_PROXY=%s goes through HTTPS_PROXY: %s', (url, no_proxy, expected) => {
  expect(proxyFor(new URL(url), { HTTPS_PROXY: '127.0.0.1:3128', no_proxy }) !== undefined).toBe(expected);
});

test.each(['socks5://me:hunter2@127.0.0.1', 'http://me:1/hunter2@127.0.0.1', 'http://'])(
  'the proxy %s is refused',
  async (HTTP_PROXY) => {
    const { fault, message } = await openAt(1, { HTTP_PROXY }).catch((error) => error);
    expect([fault, message]).toEqual(['invalid', 'HTTP_PROXY is not the address of an http:// or https:// proxy.']);
  },
);

test.each(['http', 'https'])(
  'HTTPS is tunnelled through an %s proxy, on one connection, to a virtual host',
  async (scheme) => {
    const { file, tls } = certificate('IP:127.0.0.1,DNS:bucket.localhost');
    const port = await serveOnLoopback(
      createTlsServer(tls, ({ headers, url }, response) =>
        response.end(`${headers.host}${url} ${headers['proxy-authorization']}`),
      ),
    );
    const tunnels = [];
    const proxy = (scheme === 'http' ? createServer() : createTlsServer(tls)).on(
      'connect',
      ({ url, headers }, client) => {
        if (headers['proxy-authorization'] !== LOGIN) return client.end('HTTP/1.1 407 Who\r\n\r\n');
        if (tunnels.push(url) === 1) return client.end('HTTP/1.1 503 Busy\r\n\r\n');
        client.write('HTTP/1.1 200 OK\r\n\r\n');
        client.pipe(connect(port, '127.0.0.1').on('error', () => {})).pipe(client);
      },
    );
    const at = `127.0.0.1:${await serveOnLoopback(proxy)}`;
    const open = (login, name = 'localhost') =>
      openAt(
        port,
        { HTTPS_PROXY: `${scheme}://${login}@${at}`, AWS_CA_BUNDLE: file },
        { s3: { endpoint: `https://${name}:${port}`, addressingStyle: 'virtual' } },
      );
    const storage = await open('me:hunter2%2F%40');
    await storage.put('a', Buffer.alloc(1000));
    expect(`${await storage.get('a')}`).toBe(`bucket.localhost:${port}/repo/a undefined`);
    expect(tunnels).toEqual([`bucket.localhost:${port}`, `bucket.localhost:${port}`]);
    await expect((await open('me:hunter2%2F%40', 'other.localhost')).get('a')).rejects.toThrow('not trusted');
    await expect((await open('me:hunter3')).get('a')).rejects.toMatchObject({
      fault: 'denied',
      message: `Cannot reach bucket.localhost:${port}: the proxy ${at} wants another user name or password (HTTP 407).`,
    });
  },
);

test('plain HTTP is handed to the proxy, and a service that wants a virtual host gets one', async () => {
  const seen = [];
  const proxy = createServer(({ url, headers }, response) => {
    seen.push(`${headers.host} ${url}`);
    if (headers.host.startsWith('bucket.')) response.end();
    else response.writeHead(403).end(error('SecondLevelDomainForbidden'));
  });
  const port = await serveOnLoopback(proxy);
  const storage = await openAt(port, { http_proxy: `127.0.0.1:${port}`, AWS_ENDPOINT_URL: `http://localhost:${port}` });
  await storage.get('a');
  await storage.get('b');
  expect(seen.map((line) => line.replaceAll(`:${port}`, ''))).toEqual([
    'localhost http://localhost/bucket/repo/a',
    'bucket.localhost http://bucket.localhost/repo/a',
    'bucket.localhost http://bucket.localhost/repo/b',
  ]);
});

test.each(['http', 'https'])('a proxy for %s that is down is named, and NO_PROXY goes round it', async (scheme) => {
  const { file, tls } = certificate();
  const answer = (_, response) => response.end('x');
  const port = await serveOnLoopback(scheme === 'http' ? createServer(answer) : createTlsServer(tls, answer));
  const proxy = `127.0.0.1:${await closedPort()}`;
  const env = { [`${scheme}_proxy`]: proxy, AWS_ENDPOINT_URL: `${scheme}://127.0.0.1:${port}`, AWS_CA_BUNDLE: file };
  await expect((await openAt(port, env)).get('a')).rejects.toMatchObject({
    message: expect.stringContaining(`Cannot reach the proxy ${proxy}`),
    hint: expect.stringContaining('NO_PROXY'),
  });
  expect(`${await (await openAt(port, { ...env, NO_PROXY: '127.0.0.1' })).get('a')}`).toBe('x');
});
