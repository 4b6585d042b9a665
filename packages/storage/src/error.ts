import { type ErrorCode, type ErrorReport, Reportable } from '@holdfast/system';

export type StorageFault =
  /** The object is not there. */
  | 'not-found'
  /** The bucket or other container is not there. */
  | 'no-container'
  /** Bad credentials, an untrusted host, or no permission. */
  | 'denied'
  /** Out of space or quota. */
  | 'full'
  /** The address or an option is wrong. */
  | 'invalid'
  /** The host cannot be reached at all. */
  | 'unreachable'
  /** A passing fault, worth another try. */
  | 'transient'
  | 'failed';

const CODES: Partial<Record<StorageFault, ErrorCode>> = {
  'no-container': 'no-repository',
  full: 'destination-full',
  invalid: 'usage',
};

export class StorageError extends Reportable {
  override readonly name = 'StorageError';
  readonly fault: StorageFault;
  readonly hint: string | undefined;

  constructor(fault: StorageFault, message: string, details: { hint?: string; cause?: unknown } = {}) {
    super(message, { cause: details.cause });
    this.fault = fault;
    this.hint = details.hint;
  }

  toReport(): ErrorReport {
    const hint = this.hint ?? 'Check the destination, then try again.';
    return { code: CODES[this.fault] ?? 'destination', message: this.message, hint };
  }
}

export function isStorageFault(error: unknown, fault: StorageFault): boolean {
  return error instanceof StorageError && error.fault === fault;
}
