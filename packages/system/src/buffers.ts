import { MessageChannel, type MessagePort } from 'node:worker_threads';

let drain: MessagePort | undefined;

/**
 * Frees a buffer now, if it is the only view of its memory. Left to the collector, large buffers pile up by tens of
 * megabytes in each thread, and every new one then costs fresh pages. A closed port takes the memory and drops it.
 */
export function release(buffer: Uint8Array): void {
  const memory = buffer.buffer;
  if (buffer.length < 32 * 1024 || !ownsMemory(buffer)) return;
  if (!drain) {
    drain = new MessageChannel().port1;
    drain.close();
  }
  drain.postMessage(undefined, [memory as ArrayBuffer]);
}

export function ownsMemory(buffer: Uint8Array): boolean {
  return buffer.buffer instanceof ArrayBuffer && buffer.length === buffer.buffer.byteLength;
}

/**
 * Shared memory that may grow is mapped for itself. So it starts on a page, which lets a local destination write it without
 * a copy, and costs only the pages that are used, however long another thread holds on to it.
 */
export const sharedPages = (length: number): Buffer<SharedArrayBuffer> =>
  Buffer.from(new SharedArrayBuffer(length, { maxByteLength: length }), 0, length);

/** Only a worker's bundle defines it. */
declare const HOLDFAST_LOAD: unknown;
const working: WeakRef<Buffer>[] = [];

/** A large buffer for long use. A worker that is to be used again frees it at once, or its heap would grow with each use. */
export function workingBuffer(length: number): Buffer {
  const buffer = Buffer.allocUnsafeSlow(length);
  if (typeof HOLDFAST_LOAD === 'function') working.push(new WeakRef(buffer));
  return buffer;
}

export function releaseWorkingBuffers(): void {
  for (const buffer of working.splice(0).flatMap((one) => one.deref() ?? [])) release(buffer);
}

/** A buffer that is kept and reused, and grows when it must. Its contents do not survive growth. */
export class Scratch {
  #buffer: Buffer = Buffer.alloc(0);

  take(length: number): Buffer {
    if (length > this.#buffer.length) this.#buffer = workingBuffer(Math.ceil(length * 1.5));
    return this.#buffer.subarray(0, length);
  }
}
