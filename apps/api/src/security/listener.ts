import { readFileSync } from 'node:fs';
import { BlockList, isIP } from 'node:net';
import { createSecureContext } from 'node:tls';
import { HoldfastError, toHoldfastError } from '@holdfast/system';

export interface ListenOptions {
  /** `HOST:PORT`, `[IPV6]:PORT` or a port alone. Port 0 takes any free one. */
  listen?: string;
  /** PEM files. */
  tlsCert?: string;
  tlsKey?: string;
  /** Permits listening beyond loopback without TLS. */
  allowPlainHttp?: boolean;
}

export interface Listener {
  host: string;
  port: number;
  /** Whether other machines can connect. */
  exposed: boolean;
  tls: { cert: Buffer; key: Buffer } | undefined;
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || (isIP(host) > 0 && loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4'));
}

function readTls({ tlsCert, tlsKey }: ListenOptions): Listener['tls'] {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (!tlsCert || !tlsKey)
    throw new HoldfastError('usage', 'TLS needs a certificate and its key.', 'Give both --tls-cert and --tls-key.');
  try {
    const tls = { cert: readFileSync(tlsCert), key: readFileSync(tlsKey) };
    if (tls.cert.length === 0 || tls.key.length === 0) throw new Error('one of the files is empty.');
    createSecureContext(tls);
    return tls;
  } catch (error) {
    const message = `Cannot use the TLS certificate and key: ${toHoldfastError(error).message}`;
    throw new HoldfastError('config', message, 'Give a PEM certificate, and its own key with no passphrase.');
  }
}

export function toListener(options: ListenOptions): Listener {
  const { listen = '127.0.0.1:8420' } = options;
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]:|([^:[\]\s]*):)?(\d{1,5})$/.exec(listen) ?? [];
  if (!(Number(port) <= 65_535))
    throw new HoldfastError('usage', `"${listen}" is not an address and a port.`, 'Write it like 127.0.0.1:8420.');
  const host = bracketed ?? (plain || '127.0.0.1');
  const tls = readTls(options);
  const exposed = !isLoopback(host);
  if (exposed && !tls && !options.allowPlainHttp) {
    throw new HoldfastError(
      'usage',
      `Listening on ${host} without TLS would send tokens and files over the network in the clear.`,
      'Give --tls-cert and --tls-key, or --allow-plain-http if a proxy or a tunnel encrypts for you.',
    );
  }
  return { host, port: Number(port), exposed, tls };
}
