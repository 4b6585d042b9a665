import { constants } from 'node:os';
import { Worker } from 'node:worker_threads';

const stopping = new Int32Array(new SharedArrayBuffer(4));
let unwatched: number[] = [];

// Node hands a signal only to the main thread's event loop, and has no public way for a thread to listen. Should this
// private one go, the thread fails, and a signal is heard once the wait is over.
const WATCHER = `
  const { stopping, signals } = require('node:worker_threads').workerData;
  const { Signal } = require('internal/test/binding').internalBinding('signal_wrap');
  for (const signal of signals) Object.assign(new Signal(), { onsignal: () => Atomics.store(stopping, 0, 1) }).start(signal);`;

/** For a program that owns its process: calls back at each of these signals, and lets `isStopping` know of them. */
export function onStopSignals(signals: NodeJS.Signals[], stop: () => void): Disposable {
  const listener = (): void => {
    Atomics.store(stopping, 0, 1);
    stop();
  };
  for (const signal of signals) process.on(signal, listener);
  unwatched = signals.map((signal) => constants.signals[signal]);
  return {
    [Symbol.dispose]() {
      for (const signal of signals) process.off(signal, listener);
    },
  };
}

/** Whether one of those signals has come. It is for code that waits without returning to the event loop. */
export function isStopping(): boolean {
  if (unwatched.length > 0) {
    const workerData = { stopping, signals: unwatched };
    unwatched = [];
    const execArgv = ['--expose-internals', '--no-warnings'];
    new Worker(WATCHER, { eval: true, execArgv, workerData }).on('error', () => {}).unref();
  }
  return Atomics.load(stopping, 0) === 1;
}
