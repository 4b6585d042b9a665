import { HoldfastError } from '@holdfast/system';

/** Something that was just computed is wrong. No input causes that, so it is never taken for damage and passed over. */
export function miscomputed(what: string): HoldfastError {
  return new HoldfastError(
    'failed',
    `${what} came out wrong on this machine, so it was not stored. Faulty memory is the usual cause.`,
    'Run a memory test, such as Memtest86+, before you try again. Then run `holdfast check --read-data`.',
  );
}
