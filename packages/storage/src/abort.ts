import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';

/** Calls back when the signal aborts, at once if it already has, until the result is disposed of. */
export function onAbort(signal: AbortSignal | undefined, callback: (reason: unknown) => void): Disposable {
  const listener = () => callback(signal?.reason);
  if (signal?.aborted) listener();
  else if (signal) {
    // Many calls share one signal, which Node would report as a leak.
    setMaxListeners(0, signal);
    signal.addEventListener('abort', listener);
  }
  return { [Symbol.dispose]: () => signal?.removeEventListener('abort', listener) };
}

/** Waits, or throws the signal's own reason. */
export async function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  if (signal) setMaxListeners(0, signal);
  await setTimeout(milliseconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
}
