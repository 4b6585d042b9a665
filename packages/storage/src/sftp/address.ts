import { userInfo } from 'node:os';
import { posix } from 'node:path';
import { attempt } from '@holdfast/system';
import { StorageError } from '../error.js';

export interface SshServer {
  user: string;
  host: string;
  port: number;
}

export interface SftpAddress extends SshServer {
  location: string;
  /** The folder on the server: absolute, or relative to the user's home. */
  root: string;
  /** Only what the address itself says, since ssh's configuration fills in the rest. */
  written: { user: string | undefined; encodedUser: string | undefined; host: string; port?: number; path: string };
}

const SHAPE = /^sftp:\/\/(?:([^/]+)@)?(?:\[([\da-f:.]+)\]|(\w[\w.-]*))(?::(\d{1,5}))?(\/.*)$/i;

function decoded(text: string): string {
  return attempt(() => decodeURIComponent(text)) ?? text;
}

export function locationOf({ user, host, port }: SshServer, { encodedUser, path }: SftpAddress['written']): string {
  return `sftp://${encodedUser ?? user}@${host.includes(':') ? `[${host}]` : host}${port === 22 ? '' : `:${port}`}${path}`;
}

export function parseSftpAddress(location: string): SftpAddress {
  // No message quotes the address, which may hold a password.
  if (/^sftp:\/\/[^/@:[]*:(?!\d*\/).*@/is.test(location) || SHAPE.exec(location)?.[1]?.includes(':')) {
    throw new StorageError('invalid', 'An SFTP address must not hold a password.', {
      hint: 'Holdfast signs in with a key: load one into ssh-agent, or give --ssh-key FILE.',
    });
  }
  const [, name, ipv6, hostName, portText, rawPath] = SHAPE.exec(location) ?? [];
  const port = Number(portText ?? 22);
  if (!rawPath || port < 1 || port > 65_535 || /\p{Cc}/u.test(decoded(location))) {
    throw new StorageError('invalid', 'The SFTP address is not valid.', {
      hint: 'Write it as sftp://user@host:port/path, or sftp://user@host/~/path for a folder in the user’s home.',
    });
  }
  const tidy = (path: string) => posix.normalize(path).replace(/(?<=.)\/$/, '');
  const written = {
    user: name && decoded(name),
    encodedUser: name,
    host: ipv6 ?? hostName!,
    port: portText ? port : undefined,
    path: tidy(rawPath),
  };
  const server = { user: written.user ?? userInfo().username, host: written.host.toLowerCase(), port };
  const root = tidy(decoded(rawPath).replace(/^\/~(\/|$)/, './'));
  return { ...server, location: locationOf(server, written), root, written };
}
