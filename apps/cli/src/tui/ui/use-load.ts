import { type ErrorReport, toHoldfastError } from '@holdfast/system';
import { useEffect, useMemo, useState } from 'react';

export interface Loaded<T> {
  /** While loading, this is the answer to the question before. */
  value?: T | undefined;
  error?: ErrorReport | undefined;
  loading: boolean;
}

/** Loads something whenever its inputs change, and gives up the load before. */
export function useLoad<T>(
  load: (signal: AbortSignal) => Promise<T> | T,
  inputs: readonly unknown[],
  delay = 0,
): Loaded<T> {
  const request = useMemo(() => ({ load }), inputs);
  const [answer, setAnswer] = useState<{ request?: object; value?: T; error?: ErrorReport }>({});
  useEffect(() => {
    const stopper = new AbortController();
    const timer = setTimeout(async () => {
      try {
        const value = await request.load(stopper.signal);
        if (!stopper.signal.aborted) setAnswer({ request, value });
      } catch (error) {
        if (!stopper.signal.aborted) setAnswer({ request, error: toHoldfastError(error).toJSON() });
      }
    }, delay);
    return () => {
      clearTimeout(timer);
      stopper.abort();
    };
  }, [request, delay]);
  const loading = answer.request !== request;
  return { value: answer.value, error: loading ? undefined : answer.error, loading };
}
