import type { Worker } from 'node:worker_threads';
import { isUnhurried } from './manners.js';
import { sharesLocks } from './own-process.js';

// Starting a thread takes longer than a small backup does, so a program that calls the library again soon gets the same
// one. Its module is evaluated anew for each use, and so remembers nothing.

const IDLE_MS = 3000;
const MAX_SPARES = 8;
/** Native modules may keep a little from each use. */
const MAX_USES = 25;

interface Spare {
  kind: string;
  worker: Worker;
  timer: NodeJS.Timeout;
}

const spares = new Set<Spare>();
const uses = new WeakMap<Worker, number>();

/**
 * What a thread keeps from its start. Nothing for one that must not be used again: a priority cannot be raised, and
 * Holdfast's own processes want the memory back.
 */
export function kindOfWorker(entry: string): string | undefined {
  return sharesLocks() && !isUnhurried() ? JSON.stringify([entry, process.env]) : undefined;
}

export function takeSpare(kind: string | undefined): Worker | undefined {
  const spare = [...spares].find((one) => one.kind === kind && one.worker.threadId !== -1);
  if (!spare) return undefined;
  spares.delete(spare);
  clearTimeout(spare.timer);
  spare.worker.ref();
  return spare.worker;
}

/** False if it is not wanted. One that is kept does not keep the process alive. */
export function keepSpare(kind: string | undefined, worker: Worker): boolean {
  uses.set(worker, (uses.get(worker) ?? 0) + 1);
  if (kind === undefined || spares.size === MAX_SPARES || uses.get(worker) === MAX_USES) return false;
  const end = (): void => void (spares.delete(spare) && worker.terminate());
  const spare = { kind, worker, timer: setTimeout(end, IDLE_MS).unref() };
  spares.add(spare);
  worker.unref();
  return true;
}
