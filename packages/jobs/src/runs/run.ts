import type { ErrorReport } from '@holdfast/system';

export const RUN_KINDS = ['backup', 'restore', 'rotate', 'prune', 'check', 'copy'] as const;
export type RunKind = (typeof RUN_KINDS)[number];

/** `cancelled` was stopped on request. `interrupted` is a run whose process died. */
export const RUN_STATUSES = [
  'queued',
  'running',
  'succeeded',
  'warnings',
  'failed',
  'cancelled',
  'interrupted',
] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

/** The outcomes of a run that did its work. */
export const COMPLETED: readonly RunStatus[] = ['succeeded', 'warnings'];

export type RunOrigin = 'manual' | 'schedule' | 'api';

export interface RunError extends ErrorReport {
  /** The destination could not be reached, so the job is still due. */
  away?: true;
}

/** One entry of the run history. Times are ISO 8601. */
export interface Run<Result = unknown> {
  id: number;
  kind: RunKind;
  job: string | null;
  /** The file that defines the job. */
  config: string | null;
  repository: string | null;
  origin: RunOrigin;
  status: RunStatus;
  queuedAt: string;
  startedAt: string | null;
  finishedAt: string | null;
  /** What the operation returned. The history keeps the first 1,000 entries of each list in it. */
  result: Result | null;
  error: RunError | null;
}

export interface NewRun {
  kind: RunKind;
  job?: string;
  config?: string | null;
  repository?: string;
  origin?: RunOrigin;
}

/** How a run ended. It can have both, as when a backup is stored and the check after it fails. */
export interface RunOutcome<Result = unknown> {
  result?: Result;
  error?: RunError;
}

export interface RunQuery {
  job?: string;
  config?: string;
  kind?: RunKind;
  statuses?: readonly RunStatus[];
  /** The `next` of the page before. */
  before?: number;
  /** 50 by default. */
  limit?: number;
}

export interface RunPage {
  /** Newest first. */
  runs: Run[];
  /** Where the following page starts, or null on the last. */
  next: number | null;
}

/** A scheduled run that finds its job running has nothing to add, so it is cancelled and has not failed. */
export function refusalOf({ origin }: Run, busy: ErrorReport): RunError {
  return origin === 'schedule' ? { ...busy, code: 'interrupted' } : busy;
}

export function statusOf({ result, error }: RunOutcome): RunStatus {
  if (error) return error.code === 'interrupted' ? 'cancelled' : 'failed';
  const { ok, damaged, warnings } = Object(result) as { ok?: boolean; damaged?: unknown[]; warnings?: unknown[] };
  if (ok === false || damaged?.length) return 'failed';
  return warnings?.length ? 'warnings' : 'succeeded';
}
