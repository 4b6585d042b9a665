import {
  getDefaultAutoSelectFamilyAttemptTimeout,
  type Socket,
  setDefaultAutoSelectFamilyAttemptTimeout,
} from 'node:net';
import { StorageError } from '../error.js';

const CONNECT_SECONDS = 8;
/** Long enough for a satellite link, or for one lost packet to be sent again. */
const ADDRESS_MILLISECONDS = 2000;
const UNREACHABLE: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the name could not be looked up',
  EAI_FAIL: 'the name could not be looked up',
  EHOSTUNREACH: 'there is no route to the host',
  EHOSTDOWN: 'the host is down',
  ENETUNREACH: 'the network is unreachable',
  ENETDOWN: 'the network is down',
  EADDRNOTAVAIL: 'the network is down',
  ETIMEDOUT: 'the connection timed out',
};

/** A server's words, made safe to print on one line of a terminal. */
export const printable = (text: string): string =>
  text
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .trim()
    .replace(/\.$/, '')
    .slice(0, 300);

/**
 * Node gives each of a host's addresses but the last 250 ms and then drops it, so a distant host whose last address is
 * broken can never be reached. The default is raised, since libraries make connections of their own to sign in.
 */
export function allowDistantHosts(): void {
  setDefaultAutoSelectFamilyAttemptTimeout(Math.max(ADDRESS_MILLISECONDS, getDefaultAutoSelectFamilyAttemptTimeout()));
}

/** The system would wait two minutes for a host that drops every packet. */
export function limitConnectTime(socket: Socket): void {
  if (!socket.connecting) return;
  const timer = setTimeout(
    () => socket.destroy(Object.assign(new Error('connect timed out'), { code: 'ETIMEDOUT' })),
    CONNECT_SECONDS * 1000,
  );
  socket.once('connect', () => clearTimeout(timer)).once('close', () => clearTimeout(timer));
}

/** Explains an error of the connection itself. */
export function networkFault(host: string, cause: unknown): StorageError {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  if (Object.hasOwn(UNREACHABLE, code)) {
    return new StorageError('unreachable', `Cannot reach ${host}: ${UNREACHABLE[code]}.`, {
      hint: 'Check the address and port, the network, and that the server is running.',
      cause,
    });
  }
  return new StorageError('transient', `The connection to ${host} broke: ${printable(message)}.`, {
    hint: 'Check the network and the server, then run the command again.',
    cause,
  });
}
