import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const KEY = 'holdfast:own-process';

/**
 * Says that no other code in this process locks files, so that all of them can be read directly, which is faster.
 * Threads that start afterwards inherit it.
 */
export function claimProcess(): void {
  setEnvironmentData(KEY, true);
}

/** Whether closing a file could drop another program's locks. On Windows a lock belongs to its handle. */
export const sharesLocks = (): boolean => process.platform !== 'win32' && getEnvironmentData(KEY) !== true;
