import { isStorageFault } from '@holdfast/storage';
import { type Clock, type OperationOptions, toHoldfastError } from '@holdfast/system';
import type { Job } from '../config/config.js';
import type { RunOutcome } from './run.js';

/** Seconds between tries, ten minutes in all. A before command may make a dump or stop a service, so it is repeated less. */
const PAUSES = { plain: [5, 10, 15, 30, 60, 60, 120, 120, 180], withCommands: [60, 180, 360] };

/** Whether an error means no network or no drive. A refused login does not: repeating that could get the machine banned. */
export function isAway(error: unknown): boolean {
  if (isStorageFault(error, 'unreachable') || isStorageFault(error, 'transient')) return true;
  if (!(error instanceof Error)) return false;
  return error.cause === undefined ? toHoldfastError(error).code === 'no-repository' : isAway(error.cause);
}

function pause(clock: Clock, milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      cancel();
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const cancel = clock.after(milliseconds, end);
    signal?.addEventListener('abort', end);
    if (signal?.aborted) end();
  });
}

/**
 * Tries a job again while its destination is away, as it is just after waking, pausing for `patience` at most. A try
 * includes the commands, since one may mount the drive, and a service that one stopped must not stay so meanwhile.
 */
export async function untilReached<Result>(
  attempt: () => Promise<RunOutcome<Result>>,
  job: Job,
  { clock, signal, onProgress, patience = 0 }: OperationOptions & { clock: Clock; patience?: number },
): Promise<RunOutcome<Result>> {
  let outcome = await attempt();
  let left = patience;
  for (const seconds of job.before.length > 0 ? PAUSES.withCommands : PAUSES.plain) {
    left -= seconds * 1000;
    if (!outcome.error?.away || left < 0) break;
    const paused = pause(clock, seconds * 1000, signal);
    onProgress?.({ phase: 'waiting for the destination' });
    await paused;
    if (signal?.aborted) return { error: toHoldfastError(new DOMException('', 'AbortError')).toJSON() };
    outcome = await attempt();
  }
  return outcome;
}
