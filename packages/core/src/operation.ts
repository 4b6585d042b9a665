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
