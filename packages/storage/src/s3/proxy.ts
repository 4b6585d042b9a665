import type { RequestOptions } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { unescape as unescapeUrl } from 'node:querystring';
import { urlToHttpOptions } from 'node:url';
import { StorageError } from '../error.js';

export interface ProxyServer {
  /** For people, so without the password. */
  name: string;
  address: Pick<RequestOptions, 'protocol' | 'hostname' | 'port'>;
  headers: Record<string, string>;
}

export const PROXY_HINT = 'Check HTTPS_PROXY and HTTP_PROXY, or name the host in NO_PROXY to reach it directly.';

function isInNetwork(host: string, network: string, bits: string | undefined): boolean {
  const [family, most] = isIP(host) === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  if (isIP(host) !== isIP(network) || Number(bits) > most) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits ?? most), family);
  return list.check(host, family);
}

/** Whether an entry of NO_PROXY covers a URL: `*`, a domain with all beneath it, an address or a network. */
function covers(entry: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$|\.$/g, '');
  const [, name = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  const [, network = name, bits] = /^(.+)\/(\d+)$/.exec(name) ?? [];
  if (isIP(network)) return isInNetwork(host, network, bits);
  return name === '*' || (!isIP(host) && `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, '')}`));
}

/** The proxy that the usual variables name for a URL, if any. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv): ProxyServer | undefined {
  const read = (name: string) => (env[name.toLowerCase()] || env[name] || '').trim();
  const variable = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const text = read(variable);
  const exceptions = read('NO_PROXY')
    .toLowerCase()
    .match(/[^\s,]+/g);
  if (!text || exceptions?.some((entry) => covers(entry, url))) return undefined;
  const proxy = URL.parse(text.includes('://') ? text : `http://${text}`);
  // An unescaped `/` or `#` in the password would make the user's name pass for the host.
  if (!proxy || !/^https?:$/.test(proxy.protocol) || (proxy.pathname + proxy.search + proxy.hash).includes('@')) {
    throw new StorageError('invalid', `${variable} is not the address of an http:// or https:// proxy.`, {
      hint: 'Write it like http://user:password@proxy.example.com:3128, with %-escapes in the password, or unset it.',
    });
  }
  const login = Buffer.from(unescapeUrl(`${proxy.username}:${proxy.password}`)).toString('base64');
  const { protocol, hostname, port } = urlToHttpOptions(new URL(proxy.origin));
  return {
    name: `the proxy ${proxy.host}`,
    address: { protocol, hostname, port },
    headers: proxy.username || proxy.password ? { 'Proxy-Authorization': `Basic ${login}` } : {},
  };
}

export function proxyRefusal(proxy: ProxyServer, host: string, status: number): StorageError {
  const isPassing = status === 408 || status === 429 || (status >= 500 && status !== 501);
  const why = status === 407 ? 'wants another user name or password' : 'refused';
  const message = `Cannot reach ${host}: ${proxy.name} ${why} (HTTP ${status}).`;
  return new StorageError(isPassing ? 'transient' : 'denied', message, { hint: PROXY_HINT });
}
