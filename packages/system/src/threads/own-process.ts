import { existsSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const KEY = 'holdfast:own-process';

/**
 * Says that no other code in this process locks files, so that all of them can be read directly, which is faster.
 * Threads that start afterwards inherit it.
 */
export function claimProcess(): void {
  leaveDeletedFolder();
  setEnvironmentData(KEY, true);
}

/** Whether closing a file could drop another program's locks. On Windows a lock belongs to its handle. */
export const sharesLocks = (): boolean => process.platform !== 'win32' && getEnvironmentData(KEY) !== true;

/**
 * Left alone, V8 lets a busy main thread's garbage grow to well over 100 MB, and in a run of a few seconds spends more on
 * inlining than that gains. Each flag is given with Holdfast's value, and then V8's own.
 */
const FLAGS = [
  ['heap-growing-percent', 25, 0],
  ['semi-space-growth-factor', 1, 2],
  ['max-inlined-bytecode-size-cumulative', 100, 920],
] as const;
let loading = 0;

function setFlags(column: 1 | 2): void {
  if (getEnvironmentData(KEY) === true) setFlagsFromString(FLAGS.map((row) => `--${row[0]}=${row[column]}`).join(' '));
}

/** With any flag changed, a new thread could not use Node's precompiled modules. Call the result once it has loaded. */
export function whileThreadLoads(): () => void {
  if (loading++ === 0) setFlags(2);
  let isOver = false;
  return () => {
    if (!isOver && --loading === 0) setFlags(1);
    isOver = true;
  };
}

const NOWHERE = '/proc/sys/kernel/random';

/**
 * Node starts no thread from a deleted working folder. A relative path must not come to mean another place, so the
 * process moves to where nothing can be created, and asking for the working folder still fails.
 */
function leaveDeletedFolder(): void {
  try {
    process.cwd();
  } catch (gone) {
    if (!existsSync(NOWHERE)) return;
    process.chdir(NOWHERE);
    process.cwd = () => {
      throw gone;
    };
  }
}
