import type { Progress, Warning } from '@holdfast/system';
import { type ErrorReport, type HoldfastError, toHoldfastError } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';

/** The part of an `Access` that is plain data. It holds secrets, so it travels by message and never as an argument. */
export interface Setup extends Pick<Access, 'config' | 'flags' | 'env' | 'folders' | 'filesInUse' | 'scryptCost'> {
  job: Job | undefined;
  canPrompt: boolean;
}

export type ToChild =
  | { type: 'setup'; setup: Setup }
  | { type: 'call'; id: number; name: string; input: unknown }
  | { type: 'cancel'; id: number }
  | { type: 'password'; id: number; password?: string; error?: ErrorReport }
  | { type: 'close' };

export type FromChild =
  | { type: 'progress'; id: number; progress: Progress }
  | { type: 'warning'; id: number; warning: Warning }
  | { type: 'result'; id: number; result: unknown }
  | { type: 'error'; id: number; error: ErrorReport }
  | { type: 'notice'; message: string }
  | { type: 'prompt'; id: number; creating: boolean };

export function interrupted(): HoldfastError {
  return toHoldfastError(new DOMException('', 'AbortError'));
}
