import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BackupResult } from '@holdfast/core';
import { readPasswordFile, reasonOf } from '@holdfast/system';
import type { Webhook } from '../config/config.js';
import type { Run } from './run.js';

const TIMEOUT_MILLISECONDS = 10_000;
const RETRY_DELAYS = [250, 1000];

type WebhookEvent = 'start' | 'success' | 'failure';

function eventOf({ status }: Run, webhook: Webhook): WebhookEvent {
  if (status === 'running') return 'start';
  if (status === 'warnings') return webhook.warnings;
  return status === 'succeeded' ? 'success' : 'failure';
}

function describe({ job, status, result, error }: Run<BackupResult>): string {
  const subject = `Backup ${job} on ${hostname()}`;
  if (error) return `${subject} ${status === 'cancelled' ? 'was cancelled' : 'failed'}: ${error.message}`;
  if (!result) return `${subject} started.`;
  const { files, warnings } = result;
  const outcome = warnings.length > 0 ? `finished with warnings (${warnings.length})` : 'succeeded';
  const counts = `${files.new} new, ${files.changed} changed, ${files.unchanged} unchanged`;
  return `${subject} ${outcome}: ${counts}; ${result.bytesStored} bytes stored.`;
}

function requestFor(
  run: Run<BackupResult>,
  event: WebhookEvent,
  style: Webhook['style'],
): { headers: Headers; body: string } {
  const text = describe(run);
  if (style === 'json') {
    const { job, status, startedAt, finishedAt, error, result } = run;
    // Counts only: the names of files stay on this machine.
    const { snapshot = null, files, bytesRead, bytesStored, warnings } = result ?? {};
    const counts = { snapshot, files, bytesRead, bytesStored, warnings: warnings?.length ?? 0 };
    const body = JSON.stringify({
      event,
      job,
      host: hostname(),
      status,
      startedAt,
      finishedAt,
      ...counts,
      error,
      text,
    });
    return { headers: new Headers({ 'content-type': 'application/json' }), body };
  }
  const headers = new Headers({ 'content-type': 'text/plain; charset=utf-8' });
  if (style === 'ntfy') {
    headers.set('title', event === 'failure' ? 'Holdfast backup needs attention' : 'Holdfast backup finished');
    headers.set('priority', event === 'failure' ? 'high' : 'low');
    headers.set('tags', event === 'failure' ? 'warning' : 'white_check_mark');
  }
  return { headers, body: text };
}

async function post(url: URL, request: RequestInit): Promise<void> {
  for (const delay of [...RETRY_DELAYS, undefined]) {
    try {
      // Following a redirect would turn the POST into a GET, and the message would be lost unnoticed.
      const signal = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
      const response = await fetch(url, { ...request, method: 'POST', redirect: 'manual', signal });
      await response.body?.cancel();
      if (response.ok) return;
      const lasting = response.status < 500 && response.status !== 429;
      throw Object.assign(new Error(`it answered ${response.status}`), { lasting });
    } catch (error) {
      const { lasting, name } = error as Error & { lasting?: boolean };
      if (delay === undefined || lasting || name === 'TimeoutError') throw error;
      await sleep(delay);
    }
  }
}

/** Tells a webhook where a run stands. It never throws: a failure comes back as a sentence. */
export async function notify(webhook: Webhook, run: Run<BackupResult>): Promise<string | undefined> {
  const event = eventOf(run, webhook);
  const address = webhook[event];
  if (!address) return undefined;
  const url = URL.parse(address);
  if (!url) return 'The webhook is not a valid address.';
  try {
    const request = requestFor(run, event, webhook.style);
    if (url.username || url.password) {
      const login = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`));
      request.headers.set('authorization', `Basic ${login.toString('base64')}`);
      url.username = url.password = '';
    }
    if (webhook.tokenFile) {
      const token = readPasswordFile(webhook.tokenFile);
      if (!/^[\x20-\x7e]+$/.test(token)) throw new Error('its token is not plain ASCII');
      request.headers.set('authorization', `Bearer ${token}`);
    }
    await post(url, request);
    return undefined;
  } catch (error) {
    // The path of such an address is its secret.
    const reason = reasonOf((error as Error).cause ?? error).replace(/\.$/, '');
    return `The webhook at ${url.host} was not told of the ${event}: ${reason}.`;
  }
}
