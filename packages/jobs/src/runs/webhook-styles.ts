import type { Webhook } from '../config/config.js';
import { escapeMarkup, type News, shortened } from './news.js';

export interface WebhookRequest {
  method?: 'GET';
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: string;
  /** Matches a reply that says no under the status 200. */
  refusal?: RegExp;
}

const PLAIN = { 'content-type': 'text/plain; charset=utf-8' };
const json = (body: object): WebhookRequest => ({
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

/** What each service wants. An error can quote a file's name, which must not mention anybody or turn into markup. */
export const STYLES: Record<Webhook['style'], (news: News) => WebhookRequest> = {
  json: ({ event, facts, text }) => json({ event, ...facts, text }),
  healthchecks: ({ text }) => ({ headers: PLAIN, body: text, refusal: /^OK \((not found|rate limited)\)/ }),
  ntfy: ({ event, title, text }) => ({
    headers: {
      ...PLAIN,
      title,
      priority: event === 'failure' ? 'high' : 'low',
      tags: event === 'failure' ? 'warning' : 'white_check_mark',
    },
    // A longer one would become an attachment.
    body: shortened(text, 4000),
  }),
  // The address that it hands out says `status=up`, and its older releases answer only GET.
  'uptime-kuma': ({ event, text }) => ({
    method: 'GET',
    query: { status: event === 'failure' ? 'down' : 'up', msg: shortened(text, 250) },
    refusal: /"ok":\s*false/,
  }),
  discord: ({ text }) => ({
    // Escaping can double the length, and 2,000 characters is the most that it takes.
    ...json({ content: shortened(text, 1000).replace(/[\\*_~`|<>[\]#]/g, '\\$&'), allowed_mentions: { parse: [] } }),
    // Otherwise it answers before it knows whether the message was saved.
    query: { wait: 'true' },
  }),
  gotify: ({ event, title, text }) => json({ title, message: text, priority: event === 'failure' ? 8 : 2 }),
  slack: ({ text }) => json({ text: escapeMarkup(shortened(text, 3000)), mrkdwn: false }),
};
