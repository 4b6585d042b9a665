import type { SFTPWrapper } from 'ssh2';
import { StorageError } from '../error.js';
import { printable } from '../remote/network-fault.js';

/** Where a route reports on one connection. Both are called later than `open`, and `drop` maybe more than once. */
export interface Line {
  ready(sftp: SFTPWrapper): void;
  drop(cause: Error): void;
}

/** A way to get an SFTP session with one server. */
export interface Route {
  /** `host:port`, for messages. */
  host: string;
  /** Starts to connect, and gives the function that ends the connection. */
  open(line: Line): () => void;
}

export const noKeyAccepted = (host: string, user: string): StorageError =>
  new StorageError('denied', `${host} accepted no SSH key for the user ${user}.`, {
    hint: 'Check the user name, and that the public key is in that user’s authorized_keys. See --ssh-key.',
  });

export const noSftp = (host: string, reason: string): StorageError =>
  new StorageError('failed', `${host} does not offer SFTP: ${printable(reason)}.`, {
    hint: 'Enable the sftp subsystem there, and keep login scripts from printing.',
  });
