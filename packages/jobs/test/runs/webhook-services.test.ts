import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { runJob } from '@holdfast/jobs';
import { serveOnLoopback } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { styleOf } from '../../src/config/webhook-style.js';
import { newsOf } from '../../src/runs/news.js';
import { notify } from '../../src/runs/webhook.js';
import { jobSandbox, webhookServer } from './job-sandbox.js';

/** Each gives a status, a reply, and what it would show if it accepts. */
const SERVICES = {
  'uptime-kuma': ({ method, url }) => {
    if (method !== 'GET') return [404, ''];
    if (url.pathname !== '/api/push/key') return [200, '{"ok":false}'];
    const state = (url.searchParams.getAll('status').join() || 'up') === 'up' ? 'up' : 'down';
    return [200, '{"ok":true}', `${state} ${url.searchParams.get('msg')}`];
  },
  discord: ({ json }) => {
    if (!json?.content || json.content.length > 2000) return [400, '{"code":50006}'];
    return [200, '{}', `${json.allowed_mentions?.parse.length === 0 ? 'quiet' : 'pinging'} ${json.content}`];
  },
  gotify: ({ json, url }) => {
    if (url.searchParams.get('token') !== 'key') return [401, ''];
    return json?.message && Number.isInteger(json.priority)
      ? [200, '{}', `${json.priority} ${json.message}`]
      : [400, ''];
  },
  slack: ({ json }) =>
    json?.text ? [200, 'ok', `${/<!/.test(json.text) ? 'pinging' : 'quiet'} ${json.text}`] : [400, 'no_text'],
  ntfy: ({ headers, body }) =>
    Buffer.byteLength(body) > 4096 ? [400, ''] : [200, '{}', `${headers.priority} ${body}`],
  healthchecks: ({ url, body }) =>
    url.pathname.startsWith('/ping/key') ? [200, 'OK', `${url.pathname} ${body}`] : [200, 'OK (not found)'],
};

async function service(style) {
  const shown = [];
  const server = createServer(async (request, response) => {
    const { method, headers } = request;
    const body = await text(request);
    const json = headers['content-type'] === 'application/json' ? JSON.parse(body) : undefined;
    const url = new URL(request.url, 'http://127.0.0.1');
    const [status, reply, message] = SERVICES[style]({ method, headers, body, json, url });
    if (message) shown.push(message);
    response.writeHead(status).end(reply);
  });
  return { shown, url: `http://127.0.0.1:${await serveOnLoopback(server)}` };
}

const good = { job: 'docs', status: 'succeeded', result: { files: {}, warnings: [] } };
const bad = { job: 'docs', status: 'failed', error: { message: `@everyone <!channel> \udc80 ${'*é😀'.repeat(3000)}` } };

test.each([
  ['uptime-kuma', '/api/push/key?status=up&msg=OK&ping=', 'up', 'down'],
  ['discord', '/api/webhooks/123/key', 'quiet', 'quiet'],
  ['gotify', '/message?token=key', '2', '8'],
  ['slack', '/services/T/B/key', 'quiet', 'quiet'],
  ['ntfy', '/topic', 'low', 'high'],
  ['healthchecks', '/ping/key', '/ping/key', '/ping/key/fail'],
])('%s accepts a success and a long, unruly failure', async (style, path, up, down) => {
  const { url, shown } = await service(style);
  const named = ['slack', 'ntfy'].includes(style) ? `, style = "${style}"` : '';
  const { job } = await jobSandbox(`webhook = { url = "${url}${path}"${named} }`);
  for (const run of [good, bad]) expect(await notify(job.webhook, newsOf(run))).toBeUndefined();
  expect(shown).toEqual([
    expect.stringMatching(`^${up} Backup docs .* succeeded`),
    expect.stringMatching(`^${down} Backup docs .* failed: @everyone`),
  ]);
});

test.each([
  ['healthchecks', '/ping/other', 'not found'],
  ['uptime-kuma', '/api/push/other', 'false'],
  ['gotify', '/message?token=other', '401'],
])('a wrong key at %s is a miss, whatever the status', async (style, path, why) => {
  const { url } = await service(style);
  const { job } = await jobSandbox(`webhook = "${url}${path}"`);
  expect(await notify(job.webhook, newsOf(good))).toContain(why);
});

test.each([
  ['https://hooks.slack.com/services/T/B/key', 'slack'],
  ['https://gotify.example.org/message', 'gotify'],
  ['https://example.org/kuma/api/push/key', 'uptime-kuma'],
  ['https://example.org/api/webhooks/backup', 'json'],
  ['https://example.org/message', 'json'],
])('%s is taken for %s', (address, style) => expect(styleOf(new URL(address))).toBe(style));

test('an open alarm is a failure, even where warnings count as success', () => {
  const run = { ...good, status: 'warnings', result: { files: {}, warnings: [{}], alarms: [{}] } };
  expect(newsOf(run, 'success')).toMatchObject({ event: 'failure', text: expect.stringContaining('alarm is open') });
  expect(newsOf({ ...run, result: { ...run.result, alarms: [] } }, 'success').event).toBe('success');
});

test('a miss is recorded for a failed run too', async () => {
  const { url } = await webhookServer(404);
  const { access, job, runs } = await jobSandbox(`before = "false"\nwebhook = "${url}"`);
  const run = await runJob(access, job);
  expect(run.error.message).toMatch(/before command failed.*not told of the failure: it answered 404/);
  expect(runs()).toEqual([run]);
});
