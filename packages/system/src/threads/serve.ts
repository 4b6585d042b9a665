// The worker's side of a `Thread`.
import { parentPort } from 'node:worker_threads';
import { ownsMemory, releaseWorkingBuffers } from '../buffers.js';
import { type ErrorReport, errnoOf, toHoldfastError } from '../error.js';
import { isUnhurried, lowerThreadPriority } from './manners.js';

export type Tasks = Record<string, (input: never) => unknown>;
type Request = { task: string; input: never };
export type Reply =
  { result: unknown } | { error: ErrorReport; errno: string | undefined } | { event: unknown } | { loaded: true };

/** The last task of a thread that may have started a process, which no other thread could collect, or may be used again. */
export const LEAVE = 'leave';
/** Starts a further use, with a new setup. It has no reply. */
export const AGAIN = 'again';

/** The bundler wraps a worker's whole module in this function, of this argument. */
declare function HOLDFAST_LOAD(setup: unknown): void;
declare const HOLDFAST_SETUP: unknown;

const lastSteps = new Set<() => unknown>();
const handed = new WeakSet<object>();

/** What the `Thread` was made with. */
export const threadSetup = <T>(): T => HOLDFAST_SETUP as T;

export function beforeThreadEnds(step: () => unknown): void {
  lastSteps.add(step);
}

/** Marks a task's result as bytes that this thread is done with, so that they are moved and not copied. */
export function handedOver(bytes: Uint8Array): Uint8Array {
  if (ownsMemory(bytes)) handed.add(bytes);
  return bytes;
}

function reply(message: Reply, transfer: ArrayBuffer[] = []): void {
  parentPort!.postMessage(message, transfer);
}

async function leave(): Promise<void> {
  for (const step of lastSteps) await step();
  releaseWorkingBuffers();
  reply({ result: null });
}

/** Tasks are synchronous. */
export function serveTasks(tasks: Tasks): void {
  if (isUnhurried()) lowerThreadPriority();
  reply({ loaded: true });
  parentPort!.removeAllListeners('message').on('message', ({ task, input }: Request) => {
    if (task === LEAVE) return void leave();
    if (task === AGAIN) return HOLDFAST_LOAD(input);
    try {
      const result = tasks[task]!(input) as Uint8Array<ArrayBuffer>;
      reply({ result }, handed.has(result) ? [result.buffer] : []);
    } catch (error) {
      reply({ error: toHoldfastError(error).toJSON(), errno: errnoOf(error) });
    }
  });
}

export function emitEvent(event: unknown, transfer: ArrayBuffer[] = []): void {
  reply({ event }, transfer);
}
