import ssh2, { type SFTPWrapper } from 'ssh2';
import { onAbort } from '../abort.js';
import { deferred } from '../deferred.js';
import { StorageError } from '../error.js';
import type { Attempt } from '../remote/attempt.js';
import { networkFault } from '../remote/network-fault.js';
import { largestRequest } from './piped-session.js';
import type { Route } from './route.js';
import { Window } from './window.js';

type Request<T> = (sftp: SFTPWrapper, done: (error?: Error | null, result?: T) => void) => void;

/** The code of an error that the server gave as its answer to a request. */
export const statusOf = (error: unknown): number | undefined => {
  const { code } = error as { code?: unknown };
  return typeof code === 'number' ? code : undefined;
};

/** One SSH connection with an SFTP session. Once it is lost, every request on it fails, and a new one is needed. */
export class SftpConnection {
  readonly windows = { upload: new Window(), download: new Window() };
  readonly #host: string;
  readonly #hangUp: () => void;
  readonly #session = deferred<SFTPWrapper>();
  readonly #waiting = new Set<(error: StorageError) => void>();
  readonly #attempts = new Set<Attempt>();
  #lost: StorageError | undefined;

  constructor(route: Route) {
    this.#host = route.host;
    this.#session.promise.catch(() => {});
    this.#hangUp = route.open({ ready: this.#session.resolve, drop: (cause) => this.#drop(cause) });
  }

  async largestRequest(): Promise<number> {
    return largestRequest(await this.#session.promise);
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
    this.#drop(new Error('it was closed to end another request'));
  }

  #drop(cause: Error): void {
    if (this.#lost) return;
    this.#lost = cause instanceof StorageError ? cause : networkFault(this.#host, cause);
    this.#session.reject(this.#lost);
    for (const reject of this.#waiting) reject(this.#lost);
    this.#hangUp();
  }
}
