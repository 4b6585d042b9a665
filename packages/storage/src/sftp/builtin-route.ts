import { connect } from 'node:net';
import ssh2, { type AnyAuthMethod } from 'ssh2';
import { StorageError } from '../error.js';
import { limitConnectTime } from '../remote/network-fault.js';
import type { SshServer } from './address.js';
import type { KnownHost } from './known-hosts.js';
import { type Line, noKeyAccepted, noSftp, type Route } from './route.js';

/** Connects with the SSH client that is built in, which needs no other program. */
export function builtinRoute(server: SshServer, knownHost: KnownHost, identities: AnyAuthMethod[]): Route {
  const host = `${server.host}:${server.port}`;

  function signIn(client: ssh2.Client, { ready, drop }: Line): void {
    client.on('error', (error) => {
      // After an agent's failure the next identity is tried.
      if (error.level === 'agent') return;
      if (error.level === 'client-authentication' || /authentication failures/.test(error.message)) {
        drop(noKeyAccepted(host, server.user));
      } else if (/no matching/.test(error.message)) {
        const hint = 'The server’s SSH may be too old.';
        drop(new StorageError('failed', `Cannot connect to ${host}: ${error.message}.`, { hint }));
      } else drop(error);
    });
    client.on('ready', () =>
      client.sftp((error, sftp) => {
        if (error) return drop(/No response/.test(error.message) ? error : noSftp(host, error.message));
        sftp.on('error', drop).on('close', () => drop(new Error('the server ended the session')));
        ready(sftp);
      }),
    );
  }

  function open(line: Line): () => void {
    const client = new ssh2.Client();
    const socket = connect({
      host: server.host,
      port: server.port,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: 30_000,
    });
    limitConnectTime(socket);
    signIn(client, line);
    socket
      .on('error', line.drop)
      .on('close', () => line.drop(new Error('the server closed it')))
      .on('connect', () =>
        client.connect({
          sock: socket,
          username: server.user,
          authHandler: [...identities],
          // The stall time-out covers the handshake.
          readyTimeout: 0,
          algorithms: { serverHostKey: knownHost.algorithms },
          hostVerifier: (key: Buffer) => {
            const objection = knownHost.objectionTo(key);
            if (objection) line.drop(objection);
            return !objection;
          },
        }),
      );
    return () => {
      client.end();
      socket.destroy();
    };
  }

  return { host, open };
}
