import { getSystemErrorMap } from 'node:util';

/** Front ends map these to exit codes and HTTP statuses. */
export type ErrorCode =
  | 'failed'
  /** Bad arguments. */
  | 'usage'
  /** A bad configuration, list or password file. */
  | 'config'
  /** An unknown snapshot, path, job or key. */
  | 'not-found'
  /** The destination refused or could not be reached. */
  | 'destination'
  | 'destination-full'
  | 'newer-format'
  | 'damaged'
  | 'no-repository'
  | 'busy'
  | 'wrong-password'
  | 'interrupted';

export class HoldfastError extends Error {
  override readonly name = 'HoldfastError';
  readonly code: ErrorCode;
  /** The next step for the user. */
  readonly hint: string;

  constructor(code: ErrorCode, message: string, hint: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.hint = hint;
  }

  toJSON(): ErrorReport {
    return { code: this.code, message: this.message, hint: this.hint };
  }
}

/** An error as plain data, for JSON output and for crossing threads. */
export interface ErrorReport {
  code: ErrorCode;
  message: string;
  hint: string;
}

/** An error with details of its own for the code that handles it, which knows what to tell the user if none does. */
export abstract class Reportable extends Error {
  abstract toReport(): ErrorReport;
}

export function fromReport(report: ErrorReport): HoldfastError {
  return new HoldfastError(report.code, report.message, report.hint);
}

/** Gives any thrown value a code and a next step. */
export function toHoldfastError(error: unknown): HoldfastError {
  if (error instanceof HoldfastError) return error;
  const options = { cause: error };
  if (error instanceof Reportable) {
    const { code, message, hint } = error.toReport();
    return new HoldfastError(code, message, hint, options);
  }
  const { name, message, path, hint } = Object(error) as NodeJS.ErrnoException & { hint?: string };
  if (name === 'AbortError') {
    return new HoldfastError('interrupted', 'Interrupted.', 'Run it again to carry on; nothing was lost.', options);
  }
  if ((error as NodeJS.ErrnoException | undefined)?.syscall === 'uv_cwd') {
    return new HoldfastError(
      'usage',
      'The working folder has been deleted.',
      'Change to a folder that exists.',
      options,
    );
  }
  const text = path ? `${path}: ${reasonOf(error)}.` : (message ?? String(error));
  return new HoldfastError('failed', text, hint ?? 'Mend the cause and try again; --verbose shows more.', options);
}

export function damaged(message: string): HoldfastError {
  return new HoldfastError('damaged', message, 'Run `holdfast check` to see what is affected, then `holdfast repair`.');
}

export function isDamage(error: unknown): error is HoldfastError {
  return error instanceof HoldfastError && error.code === 'damaged';
}

/** For a look at something whose failure, whatever the cause, only means that there is no answer. */
export function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

/** The code of a system or SQLite error, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === 'string' ? code : undefined;
}

/** A system error in words, without the call and the path: `permission denied`. */
export function reasonOf(error: unknown): string {
  const { errno, message } = Object(error) as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message ?? String(error);
}
