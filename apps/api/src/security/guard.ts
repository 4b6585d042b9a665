import { createHash, timingSafeEqual } from 'node:crypto';
import type { Clock } from '@holdfast/system';
import type { Api } from '../http/api.js';
import { Refusal } from '../http/problem.js';
import { Failures } from './failures.js';
import type { Tokens } from './tokens.js';

const PUBLIC_ROUTES = new Set(['/healthz', '/openapi.json', '/docs', '/docs/:asset']);

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** Digests have one length, so comparing them tells nothing of a token's. */
const digest = (token: string): Buffer => createHash('sha256').update(token).digest();

/** Every route needs a token unless it is listed here, and every method but GET and HEAD needs the full one. */
export function guard(api: Api, tokens: Tokens, clock: Clock): void {
  const full = digest(tokens.full);
  const readOnly = digest(tokens.readOnly ?? tokens.full);
  const failures = new Failures(clock);

  api.addHook('onRequest', async ({ routeOptions, headers, ip, method }, reply) => {
    // Set on the raw response, so that downloads and event streams have them too.
    for (const [name, value] of Object.entries(HEADERS)) reply.raw.setHeader(name, value);
    if (PUBLIC_ROUTES.has(routeOptions.url ?? '')) return;

    // The right token is refused too. Otherwise guessing could go on at full speed.
    const seconds = failures.wait(ip);
    if (seconds > 0) {
      reply.header('retry-after', seconds);
      throw new Refusal(429, 'rate-limited', 'Too many wrong tokens came from this address.', `Wait ${seconds} s.`);
    }
    const token = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    const offered = digest(token ?? '');
    const [mayChange, mayRead] = [timingSafeEqual(offered, full), timingSafeEqual(offered, readOnly)];
    if (!mayChange && !mayRead) {
      // Any web page can make a browser send a request with no token, and that must not lock the user out.
      if (token) failures.add(ip);
      reply.header('www-authenticate', `Bearer realm="holdfast"${token ? ', error="invalid_token"' : ''}`);
      const detail = token ? 'The token is wrong.' : 'No bearer token was sent.';
      throw new Refusal(401, 'unauthorized', detail, 'Send `Authorization: Bearer TOKEN`.');
    }
    if (!mayChange && method !== 'GET' && method !== 'HEAD')
      throw new Refusal(403, 'forbidden', 'This token may only look and download.', 'Use the full token.');
  });
}
