import { sleep } from '../abort.js';
import { isStorageFault, StorageError } from '../error.js';
import type { RateLimit } from '../rate-limit.js';
import { Attempt } from './attempt.js';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 15_000;
/** How long a server that has not yet done anything for us gets, so that a wrong address fails soon. */
const STRANGER_PATIENCE = { unreachable: 500, transient: 15_000 };

function milliseconds(env: NodeJS.ProcessEnv, name: string, fallback: number): number {
  const seconds = env[name] ? Number(env[name]) : fallback;
  if (seconds > 0 && seconds <= 86_400) return seconds * 1000;
  throw new StorageError('invalid', `${name} must be a number of seconds above 0 and up to 86400.`, {
    hint: `Unset it to use ${fallback}.`,
  });
}

/** Repeats requests that meet a passing fault, with pauses that grow and are spread at random. */
export class Retrier {
  readonly #location: string;
  readonly #stall: number;
  readonly #patience: number;
  #hasAnswered = false;

  constructor(location: string, env: NodeJS.ProcessEnv) {
    this.#location = location;
    this.#stall = milliseconds(env, 'HOLDFAST_STALL_SECONDS', 20);
    this.#patience = milliseconds(env, 'HOLDFAST_RETRY_SECONDS', 120);
  }

  async run<T>(limit: RateLimit, signal: AbortSignal, request: (attempt: Attempt) => Promise<T>): Promise<T> {
    let firstFailure: number | undefined;
    let stallMilliseconds = this.#stall;
    for (let tries = 1; ; tries++) {
      signal.throwIfAborted();
      {
        using attempt = new Attempt({ location: this.#location, isRetry: tries > 1, stallMilliseconds, limit, signal });
        try {
          const result = await request(attempt);
          this.#hasAnswered = true;
          return result;
        } catch (thrown) {
          signal.throwIfAborted();
          const error = attempt.stalled ? attempt.signal.reason : thrown;
          if (isStorageFault(error, 'not-found')) this.#hasAnswered = true;
          firstFailure ??= performance.now();
          this.#giveUpUnlessPassing(error, tries, performance.now() - firstFailure);
          // The silence may have been a slow disk finishing a large write, which would otherwise never get through.
          if (attempt.stalled && this.#hasAnswered) stallMilliseconds *= 2;
        }
      }
      await sleep(Math.min(LONGEST_PAUSE, FIRST_PAUSE * 2 ** (tries - 1)) * (0.5 + Math.random() / 2), signal);
    }
  }

  #giveUpUnlessPassing(error: unknown, tries: number, waited: number): void {
    if (!(error instanceof StorageError) || (error.fault !== 'transient' && error.fault !== 'unreachable')) throw error;
    if (waited < Math.min(this.#patience, this.#hasAnswered ? this.#patience : STRANGER_PATIENCE[error.fault])) return;
    // The calls that tidy up after this failure should not each wait as long again.
    this.#hasAnswered = false;
    throw new StorageError(error.fault, `${error.message} Gave up after ${tries} tries.`, {
      hint: error.hint,
      cause: error,
    });
  }
}
