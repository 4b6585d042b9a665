import type { Webhook } from './config.js';

/** The service that an address looks like. Most can be hosted under any name, so their paths count too. */
export function styleOf({ hostname, pathname, searchParams }: URL): Webhook['style'] {
  if (/(^|\.)hc-ping\.com$|healthchecks/.test(hostname) || pathname.startsWith('/ping/')) return 'healthchecks';
  if (/\/api\/push\/[^/]+\/?$/.test(pathname)) return 'uptime-kuma';
  if (/\/api(\/v\d+)?\/webhooks\/\d+\/[^/]+\/?$/.test(pathname)) return 'discord';
  if (/^hooks\.slack(-gov)?\.com$/.test(hostname) && pathname.startsWith('/services/')) return 'slack';
  if (pathname.endsWith('/message') && (searchParams.has('token') || hostname.includes('gotify'))) return 'gotify';
  return hostname.includes('ntfy') ? 'ntfy' : 'json';
}
