import { type ClientRequest, Agent as PlainAgent, type RequestOptions, request } from 'node:http';
import { isIP } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import { StorageError } from '../error.js';
import type { Attempt } from '../remote/attempt.js';
import { connectionFault } from './connection-fault.js';
import { exchange, type Reply } from './exchange.js';
import { PROXY_HINT, proxyFor, proxyRefusal } from './proxy.js';

// The time-out ends only idle connections, which a router may have forgotten without a word.
const POOL = { keepAlive: true, timeout: 15_000 };

/** Carries requests to a server, directly or through a proxy, on connections that it keeps. */
export class Transport {
  readonly #env: NodeJS.ProcessEnv;
  readonly #authorities: Buffer | undefined;
  readonly #agents: Record<string, Promise<PlainAgent>> = {};
  #hasAnswered = false;

  constructor(env: NodeJS.ProcessEnv, authorities: Buffer | undefined) {
    this.#env = env;
    this.#authorities = authorities;
  }

  async send(url: URL, options: RequestOptions, body: Uint8Array | undefined, attempt: Attempt): Promise<Reply> {
    // For HTTPS the agent makes a tunnel. Proxies allow none to other ports, so plain HTTP is handed to them as it is.
    const proxy = url.protocol === 'http:' ? proxyFor(url, this.#env) : undefined;
    const { protocol, hostname, port } = proxy?.address ?? urlToHttpOptions(url);
    const relayed = proxy && {
      path: url.origin + options.path,
      headers: { ...options.headers, ...proxy.headers },
      servername: isIP(hostname!) ? '' : hostname,
    };
    const agent = await this.#agent(protocol!);
    const defaultPort = protocol === 'https:' ? 443 : 80;
    const open = (): ClientRequest => request({ ...options, ...relayed, protocol, hostname, port, defaultPort, agent });
    const reply = await exchange(open, body, attempt).catch((cause: unknown) => {
      const error = connectionFault(proxy?.name ?? url.host, cause, this.#hasAnswered);
      throw proxy ? new StorageError(error.fault, error.message, { hint: PROXY_HINT, cause }) : error;
    });
    if (proxy && reply.status === 407) throw proxyRefusal(proxy, url.host, reply.status);
    this.#hasAnswered = true;
    return reply;
  }

  async close(): Promise<void> {
    for (const agent of Object.values(this.#agents)) (await agent).destroy();
  }

  /** TLS is slow to load, so it is loaded only where it is used. */
  #agent(protocol: string): Promise<PlainAgent> {
    this.#agents[protocol] ??=
      protocol === 'http:'
        ? Promise.resolve(new PlainAgent(POOL))
        : import('./tunnel.js').then(({ ProxyAgent }) => new ProxyAgent(this.#env, { ...POOL, ca: this.#authorities }));
    return this.#agents[protocol];
  }
}
