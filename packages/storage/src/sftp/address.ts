import { userInfo } from 'node:os';
import { posix } from 'node:path';
import { StorageError } from '../error.js';

export interface SftpAddress {
  location: string;
  user: string;
  host: string;
  port: number;
  /** The folder on the server: absolute, or relative to the user's home. */
  root: string;
}

const SHAPE = /^sftp:\/\/(?:([^/]+)@)?(?:\[([\da-f:.]+)\]|(\w[\w.-]*))(?::(\d{1,5}))?(\/.*)$/i;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseSftpAddress(location: string): SftpAddress {
  // No message quotes the address, which may hold a password.
  if (/^sftp:\/\/[^/@:[]*:(?!\d*\/).*@/is.test(location) || SHAPE.exec(location)?.[1]?.includes(':')) {
    throw new StorageError('invalid', 'An SFTP address must not hold a password.', {
      hint: 'Holdfast signs in with a key: load one into ssh-agent, or give --ssh-key FILE.',
    });
  }
  const [, name, ipv6, hostName, portText = '22', rawPath] = SHAPE.exec(location) ?? [];
  const port = Number(portText);
  if (!rawPath || port < 1 || port > 65_535 || /\p{Cc}/u.test(decoded(location))) {
    throw new StorageError('invalid', 'The SFTP address is not valid.', {
      hint: 'Write it as sftp://user@host:port/path, or sftp://user@host/~/path for a folder in the user’s home.',
    });
  }
  const user = name ? decoded(name) : userInfo().username;
  const host = (ipv6 ?? hostName!).toLowerCase();
  const tidy = (path: string) => posix.normalize(path).replace(/(?<=.)\/$/, '');
  return {
    location: `sftp://${name ?? user}@${ipv6 ? `[${host}]` : host}${port === 22 ? '' : `:${port}`}${tidy(rawPath)}`,
    user,
    host,
    port,
    root: tidy(decoded(rawPath).replace(/^\/~(\/|$)/, './')),
  };
}
