import { type ClientRequest, request as plainRequest } from 'node:http';
import { Agent, type AgentOptions, type RequestOptions, request as secureRequest } from 'node:https';
import { isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import { StorageError } from '../error.js';
import { limitConnectTime, networkFault } from '../remote/network-fault.js';
import { connectionFault } from './connection-fault.js';
import { PROXY_HINT, proxyFor, proxyRefusal } from './proxy.js';

const TUNNEL_SECONDS = 30;

type Connected = (error: Error | null, socket: Duplex) => void;

/** An agent for HTTPS that tunnels through a proxy, for the hosts that the environment names one for. */
export class ProxyAgent extends Agent {
  readonly #env: NodeJS.ProcessEnv;
  readonly #opening = new Set<ClientRequest>();

  constructor(env: NodeJS.ProcessEnv, options?: AgentOptions) {
    super(options);
    this.#env = env;
  }

  override createConnection(options: RequestOptions, done: Connected): Duplex | null | undefined {
    const host = `${isIP(options.host!) === 6 ? `[${options.host}]` : options.host}:${options.port}`;
    const proxy = proxyFor(new URL(`https://${host}`), this.#env);
    if (!proxy) return super.createConnection(options);
    const { address, headers, name } = proxy;
    const opening = (address.protocol === 'https:' ? secureRequest : plainRequest)({
      ...address,
      method: 'CONNECT',
      path: host,
      headers: { ...headers, Host: host },
      // Left out, the name to check the proxy's certificate against would be taken from that header.
      servername: isIP(address.hostname!) ? '' : address.hostname!,
      ca: this.options.ca,
      agent: false,
      timeout: TUNNEL_SECONDS * 1000,
    });
    const fail = (error: Error) => done(error, undefined as never);
    this.#opening.add(opening);
    opening
      .on('socket', limitConnectTime)
      .on('close', () => this.#opening.delete(opening))
      .on('timeout', () => opening.destroy(networkFault(name, new Error('it did not answer'))))
      .on('error', (cause) => {
        const { fault, message } = connectionFault(name, cause, false);
        fail(new StorageError(fault, message, { hint: PROXY_HINT, cause }));
      })
      .on('connect', ({ statusCode = 0 }, socket) => {
        socket.setTimeout(0).setNoDelay(true);
        if (statusCode === 200) return done(null, super.createConnection({ ...options, socket } as RequestOptions)!);
        socket.destroy();
        fail(proxyRefusal(proxy, host, statusCode));
      })
      .end();
    return undefined;
  }

  override destroy(): void {
    for (const opening of this.#opening) opening.destroy();
    super.destroy();
  }
}
