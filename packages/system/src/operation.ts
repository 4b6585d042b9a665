/** Something about one path that the user should hear. */
export interface Warning {
  path: string;
  message: string;
}

/** Where a long operation stands. Totals are absent until known, and may be estimates. */
export interface Progress {
  /** A few lower-case words, such as `backing up`. */
  phase: string;
  files?: number;
  totalFiles?: number;
  bytes?: number;
  totalBytes?: number;
  path?: string;
}

export interface OperationOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Hears each warning as it arises. The result lists them too. */
  onWarning?: (warning: Warning) => void;
}

const TICK_MS = 100;

/** Reports progress ten times a second until it is disposed of. */
export function ticking({ onProgress }: OperationOptions, read: () => Progress): Disposable {
  const timer = onProgress && setInterval(() => onProgress(read()), TICK_MS);
  onProgress?.(read());
  return { [Symbol.dispose]: () => clearInterval(timer) };
}
