import { connect, type Socket } from 'node:net';
import pLimit from 'p-limit';
import ssh2, { type AnyAuthMethod, type SFTPWrapper } from 'ssh2';
import { onAbort } from '../abort.js';
import { deferred } from '../deferred.js';
import { StorageError } from '../error.js';
import type { Attempt } from '../remote/attempt.js';
import { limitConnectTime, networkFault, printable } from '../remote/network-fault.js';
import type { SftpAddress } from './address.js';
import type { KnownHost } from './known-hosts.js';

export interface SshSettings {
  address: SftpAddress;
  knownHost: KnownHost;
  identities: AnyAuthMethod[];
}

type Request<T> = (sftp: SFTPWrapper, done: (error?: Error | null, result?: T) => void) => void;

/** The code of an error that the server gave as its answer to a request. */
export const statusOf = (error: unknown): number | undefined => {
  const { code } = error as { code?: unknown };
  return typeof code === 'number' ? code : undefined;
};

/** One SSH connection with an SFTP session. Once it is lost, every request on it fails, and a new one is needed. */
export class SftpConnection {
  /** Bounds the reads and writes in flight, which every other request has to queue behind. */
  readonly window = pLimit(32);
  readonly #host: string;
  readonly #socket: Socket;
  readonly #client = new ssh2.Client();
  readonly #session = deferred<SFTPWrapper>();
  readonly #waiting = new Set<(error: StorageError) => void>();
  readonly #attempts = new Set<Attempt>();
  #lost: StorageError | undefined;

  constructor(settings: SshSettings) {
    const { host, port } = settings.address;
    this.#host = `${host}:${port}`;
    this.#session.promise.catch(() => {});
    this.#socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 });
    limitConnectTime(this.#socket);
    this.#socket
      .on('error', (error) => this.#drop(error))
      .on('close', () => this.#drop(new Error('the server closed it')))
      .on('connect', () => this.#signIn(settings));
  }

  get isLost(): boolean {
    return this.#lost !== undefined;
  }

  /** Runs an attempt's requests. SFTP cannot take one back, so an abort ends the connection, and the others retry. */
  async during<T>(attempt: Attempt, work: () => Promise<T>): Promise<T> {
    using _abort = onAbort(attempt.signal, () => this.close());
    this.#attempts.add(attempt);
    try {
      return await work();
    } finally {
      this.#attempts.delete(attempt);
    }
  }

  async call<T = void>(request: Request<T>): Promise<T> {
    const sftp = await this.#session.promise;
    if (this.#lost) throw this.#lost;
    const { promise, resolve, reject } = deferred<T>();
    this.#waiting.add(reject);
    try {
      request(sftp, (error, result) => {
        if (error && statusOf(error) === undefined) return this.#drop(error);
        // Requests are served in turn, so any answer shows that those behind it have not stalled.
        for (const attempt of this.#attempts) attempt.progress();
        if (error) reject(error);
        else resolve(result as T);
      });
      return await promise;
    } finally {
      this.#waiting.delete(reject);
    }
  }

  /** Makes a request that only some servers know, and gives `undefined` on the others. */
  async extension<T = void>(request: Request<T>): Promise<{ result: T } | undefined> {
    try {
      return { result: await this.call(request) };
    } catch (error) {
      const unsupported = statusOf(error) === ssh2.utils.sftp.STATUS_CODE.OP_UNSUPPORTED;
      if (unsupported || /does not support/.test((error as Error).message)) return undefined;
      throw error;
    }
  }

  close(): void {
    if (!this.#lost && !this.#socket.connecting) this.#client.end();
    this.#drop(new Error('it was closed to end another request'));
  }

  #signIn({ address, knownHost, identities }: SshSettings): void {
    const refuse = (fault: 'denied' | 'failed', message: string, hint: string) =>
      this.#drop(new StorageError(fault, message, { hint }));
    this.#client.on('error', (error) => {
      // After an agent's failure the next identity is tried.
      if (error.level === 'agent') return;
      if (error.level === 'client-authentication' || /authentication failures/.test(error.message)) {
        const hint = 'Check the user name, and that the public key is in that user’s authorized_keys. See --ssh-key.';
        refuse('denied', `${this.#host} accepted no SSH key for the user ${address.user}.`, hint);
      } else if (/no matching/.test(error.message)) {
        refuse('failed', `Cannot connect to ${this.#host}: ${error.message}.`, 'The server’s SSH may be too old.');
      } else this.#drop(error);
    });
    this.#client.on('ready', () =>
      this.#client.sftp((error, sftp) => {
        if (error && /No response/.test(error.message)) return this.#drop(error);
        if (error) {
          const message = `${this.#host} does not offer SFTP: ${printable(error.message)}.`;
          return refuse('failed', message, 'Enable the sftp subsystem there, and keep login scripts from printing.');
        }
        sftp.on('error', (cause: Error) => this.#drop(cause));
        sftp.on('close', () => this.#drop(new Error('the server ended the session')));
        this.#session.resolve(sftp);
      }),
    );
    this.#client.connect({
      sock: this.#socket,
      username: address.user,
      authHandler: [...identities],
      // The stall time-out covers the handshake.
      readyTimeout: 0,
      algorithms: { serverHostKey: knownHost.algorithms },
      hostVerifier: (key: Buffer) => {
        const objection = knownHost.objectionTo(key);
        if (objection) this.#drop(objection);
        return !objection;
      },
    });
  }

  #drop(cause: Error): void {
    this.#lost ??= cause instanceof StorageError ? cause : networkFault(this.#host, cause);
    this.#session.reject(this.#lost);
    for (const reject of this.#waiting) reject(this.#lost);
    this.#socket.destroy();
  }
}
