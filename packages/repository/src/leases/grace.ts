const GRACE_MS = 2000;

/**
 * For a call that should finish even after an interruption, such as removing a lease. It gets a signal that aborts a
 * little later: long enough for a destination that answers, and no wait for the retries at one that does not.
 */
export async function withGrace<T>(
  signal: AbortSignal | undefined,
  call: (options: { signal: AbortSignal }) => Promise<T>,
): Promise<T> {
  const late = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const countDown = (): void => {
    timer = setTimeout(() => late.abort(signal?.reason), GRACE_MS);
  };
  if (signal?.aborted) countDown();
  else signal?.addEventListener('abort', countDown);
  try {
    return await call({ signal: late.signal });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', countDown);
  }
}
