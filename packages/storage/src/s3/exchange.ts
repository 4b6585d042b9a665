import type { ClientRequest, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { onAbort } from '../abort.js';
import { deferred } from '../deferred.js';
import { StorageError } from '../error.js';
import type { Attempt } from '../remote/attempt.js';
import { limitConnectTime } from '../remote/network-fault.js';
import { unacknowledgedBytes } from '../remote/send-queue.js';

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const SLICE = 128 << 10;
const LARGEST_REPLY = 2 ** 31 - 1;

/** Writes slices of the caller's own memory, each once the last has left, so that nothing is copied or queued. */
async function send(request: ClientRequest, body: Uint8Array, attempt: Attempt): Promise<void> {
  const size = Math.min(SLICE, attempt.slice);
  for (let at = 0; at < body.length; at += size) {
    const slice = body.subarray(at, at + size);
    await attempt.pace(slice.length);
    if (request.destroyed) return;
    await new Promise((written) => request.write(slice, written));
    attempt.progress();
  }
  request.end();
}

function receive(response: IncomingMessage, attempt: Attempt): Promise<Buffer> {
  const tooLarge = () => new StorageError('failed', 'The S3 server sent a reply of over 2 GiB, which is no backup’s.');
  return new Promise((resolve, reject) => {
    const announced = Number(response.headers['content-length'] ?? 0);
    if (announced > LARGEST_REPLY) throw tooLarge();
    let body = Buffer.allocUnsafeSlow(announced);
    let length = 0;
    const resize = (size: number) => {
      const resized = Buffer.allocUnsafeSlow(size);
      body.copy(resized, 0, 0, length);
      body = resized;
    };
    response.on('error', reject).on('data', (chunk: Buffer) => {
      if (length + chunk.length > LARGEST_REPLY) return reject(tooLarge());
      if (length + chunk.length > body.length) resize(Math.min(LARGEST_REPLY, 2 * (length + chunk.length)));
      length += chunk.copy(body, length);
      attempt.progress();
      const pause = attempt.pace(chunk.length);
      if (pause) response.pause();
      pause?.then(() => response.resume(), reject);
    });
    response.on('end', () => {
      if (length < body.length) resize(length);
      resolve(body);
    });
  });
}

/** Makes one HTTP request. The reply's body is whole, and owns its memory. */
export async function exchange(
  open: () => ClientRequest,
  body: Uint8Array | undefined,
  attempt: Attempt,
): Promise<Reply> {
  attempt.signal.throwIfAborted();
  const request = open();
  if (body) attempt.watch(() => unacknowledgedBytes(request.socket));
  const { promise, resolve, reject } = deferred<Reply>();
  using _abort = onAbort(attempt.signal, reject);
  request.on('error', reject).on('socket', limitConnectTime);
  request.on('response', (response) => {
    const { statusCode: status = 0, headers } = response;
    receive(response, attempt).then((received) => resolve({ status, headers, body: received }), reject);
  });

  let started = false;
  const start = () => {
    if (!started) send(request, body ?? new Uint8Array(), attempt).catch(reject);
    started = true;
  };
  // Not every proxy passes on the go-ahead that `Expect` asks for.
  const impatience = request.hasHeader('expect') ? setTimeout(start, 1000) : undefined;
  if (impatience) request.on('continue', start);
  else start();

  try {
    const reply = await promise;
    // A refusal may come before the body has left, and the caller is about to reuse that memory.
    if (!request.writableFinished) request.destroy();
    return reply;
  } catch (error) {
    request.destroy();
    throw error;
  } finally {
    clearTimeout(impatience);
  }
}
