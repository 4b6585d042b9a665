import { readSync, writeSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';

// Messages over a blocking pipe, for callers that cannot wait for an event.

function uninterrupted(call: () => number): number {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EINTR') throw error;
    }
  }
}

export function sendBytes(pipe: number, bytes: Buffer): void {
  for (let done = 0; done < bytes.length; ) done += uninterrupted(() => writeSync(pipe, bytes, done));
}

/** Fills the target. Throws if the other side has gone. */
export function receiveBytes(pipe: number, target: Buffer): Buffer {
  for (let done = 0; done < target.length; ) {
    const count = uninterrupted(() => readSync(pipe, target, done, target.length - done, null));
    if (count === 0) throw new Error('it ended');
    done += count;
  }
  return target;
}

export function send(pipe: number, message: unknown): void {
  const frame = Buffer.concat([Buffer.alloc(4), serialize(message)]);
  frame.writeUInt32LE(frame.length - 4);
  sendBytes(pipe, frame);
}

export function receive<Message>(pipe: number): Message {
  const length = receiveBytes(pipe, Buffer.alloc(4)).readUInt32LE();
  return deserialize(receiveBytes(pipe, Buffer.alloc(length))) as Message;
}
