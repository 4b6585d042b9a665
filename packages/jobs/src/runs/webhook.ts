import { setTimeout as sleep } from 'node:timers/promises';
import { readPasswordFile, reasonOf } from '@holdfast/system';
import type { Webhook } from '../config/config.js';
import type { News } from './news.js';
import { STYLES } from './webhook-styles.js';

const TIMEOUT_MILLISECONDS = 10_000;
const RETRY_DELAYS = [250, 1000];

const LONGEST_RETRY_AFTER = 5000;

/** The first piece of a reply, which is all that a refusal takes. A server could send without end. */
async function beginningOf({ body }: Response): Promise<string> {
  for await (const piece of body ?? []) return Buffer.from(piece).toString('utf8', 0, 200);
  return '';
}

async function send(url: URL, request: RequestInit, refusal?: RegExp): Promise<void> {
  for (const delay of [...RETRY_DELAYS, undefined]) {
    try {
      // Following a redirect would turn a POST into a GET, and the message would be lost unnoticed.
      const signal = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
      const response = await fetch(url, { ...request, redirect: 'manual', signal });
      const refused = refusal?.exec(await beginningOf(response))?.[0];
      if (!refusal) await response.body?.cancel();
      if (response.ok && !refused) return;
      const lasting = response.status < 500 && response.status !== 429;
      const asked = Number(response.headers.get('retry-after')) * 1000;
      throw Object.assign(new Error(`it answered ${response.ok ? refused : response.status}`), { lasting, asked });
    } catch (error) {
      const { lasting, asked, name } = error as Error & { lasting?: boolean; asked?: number };
      if (delay === undefined || lasting || name === 'TimeoutError') throw error;
      await sleep(Math.max(delay, Math.min(asked || 0, LONGEST_RETRY_AFTER)));
    }
  }
}

/** Tells a webhook where a run stands. It never throws: a failure comes back as a sentence. */
export async function notify(webhook: Webhook, news: News): Promise<string | undefined> {
  const { event } = news;
  const address = webhook[event];
  if (!address) return undefined;
  const url = URL.parse(address);
  if (!url) return 'The webhook is not a valid address.';
  try {
    const { method = 'POST', query = {}, headers, body, refusal } = STYLES[webhook.style](news);
    const request = { method, body, headers: new Headers(headers) };
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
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
    await send(url, request, refusal);
    return undefined;
  } catch (error) {
    // The path of such an address is its secret.
    const reason = reasonOf((error as Error).cause ?? error).replace(/\.$/, '');
    return `The webhook at ${url.host} was not told of the ${event}: ${reason}.`;
  }
}
