import { sleep } from '../abort.js';
import { isStorageFault, StorageError } from '../error.js';
import { Attempt, type AttemptSettings } from './attempt.js';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 15_000;
/** How long a server that has not yet done anything for us gets, so that a wrong address fails soon. */
const STRANGER_PATIENCE = { unreachable: 500, transient: 15_000 };
/** More than any refusal takes. A try that moved this much spent its time on the transfer. */
const TRANSFER_BYTES = 4096;

export type Lane = Pick<AttemptSettings, 'limit' | 'uplink'>;

function milliseconds(env: NodeJS.ProcessEnv, name: string, fallback: number): number {
  const seconds = env[name] ? Number(env[name]) : fallback;
  if (seconds > 0 && seconds <= 86_400) return seconds * 1000;
  throw new StorageError('invalid', `${name} must be a number of seconds above 0 and up to 86400.`, {
    hint: `Unset it to use ${fallback}.`,
  });
}

/** How much of a failed try counts against the patience. On a slow line, one upload can take longer than all of that. */
function timeLost(attempt: Attempt, error: unknown, elapsed: number): number {
  if (attempt.moved <= TRANSFER_BYTES || isStorageFault(error, 'unreachable')) return elapsed;
  return attempt.stalled ? attempt.quietMilliseconds : 0;
}

/** Repeats requests that meet a passing fault, with pauses that grow and are spread at random. */
export class Retrier {
  readonly stallMilliseconds: number;
  readonly #location: string;
  readonly #patience: number;
  #hasAnswered = false;

  constructor(location: string, env: NodeJS.ProcessEnv) {
    this.#location = location;
    this.stallMilliseconds = milliseconds(env, 'HOLDFAST_STALL_SECONDS', 20);
    this.#patience = milliseconds(env, 'HOLDFAST_RETRY_SECONDS', 120);
  }

  async run<T>(lane: Lane, signal: AbortSignal, request: (attempt: Attempt) => Promise<T>): Promise<T> {
    let waited = 0;
    let stallMilliseconds = this.stallMilliseconds;
    for (let tries = 1; ; tries++) {
      signal.throwIfAborted();
      {
        const started = performance.now();
        using attempt = new Attempt({
          location: this.#location,
          isRetry: tries > 1,
          stallMilliseconds,
          ...lane,
          signal,
        });
        try {
          const result = await request(attempt);
          this.#hasAnswered = true;
          return result;
        } catch (thrown) {
          signal.throwIfAborted();
          const error = attempt.stalled ? attempt.signal.reason : thrown;
          if (isStorageFault(error, 'not-found')) this.#hasAnswered = true;
          if (tries > 1) waited += timeLost(attempt, error, performance.now() - started);
          this.#giveUpUnlessPassing(error, tries, waited);
          // The silence may have been a slow disk finishing a large write, which would otherwise never get through.
          if (attempt.stalled && this.#hasAnswered) stallMilliseconds *= 2;
        }
      }
      const pause = Math.min(LONGEST_PAUSE, FIRST_PAUSE * 2 ** (tries - 1)) * (0.5 + Math.random() / 2);
      await sleep(pause, signal);
      waited += pause;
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
