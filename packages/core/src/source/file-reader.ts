import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { beforeThreadEnds, entryFile, type FileStat, HoldfastError, reasonOf } from '@holdfast/system';
import { receive, receiveBytes, send } from './frames.js';
import type { SourceFile } from './source-file.js';

export type ReaderRequest =
  | { call: 'open'; file: number; path: string }
  | { call: 'read' | 'isHole'; file: number; length: number; position: number }
  | { call: 'stat' | 'close'; file: number };

export interface ReaderReply {
  /** How many bytes follow the reply. */
  length?: number;
  stat?: FileStat;
  isHole?: boolean;
  error?: NodeJS.ErrnoException;
}

const IDLE_MS = 1000;

/** Node has no public way to wait for a child without returning to the event loop. */
function blockingDescriptor(pipe: unknown): number {
  const { _handle: handle } = pipe as { _handle: { fd: number; setBlocking(on: boolean): void } };
  handle.setBlocking(true);
  (pipe as Socket).on('error', () => {}).unref();
  return handle.fd;
}

function lostReader(cause: unknown): HoldfastError {
  const message = `The process that reads databases for this program failed (${reasonOf(cause)}).`;
  return new HoldfastError('failed', message, 'Check that it may start processes, then try again.', { cause });
}

/** A process that opens and reads files for one thread, so that closing them drops none of this process's locks. */
class FileReader {
  readonly #child: ChildProcess;
  readonly #ended: Promise<unknown>;
  readonly #requests: number;
  readonly #replies: number;
  readonly #idle = setTimeout(() => this.#open.size === 0 && this.stop(), IDLE_MS).unref();
  readonly #open = new Set<number>();
  #count = 0;
  /** Once it is false, the pipes' numbers may belong to other files. */
  alive = true;

  constructor() {
    // Detached, it is spared the terminal's Ctrl-C, which the program may survive. It ends when its input does.
    const child = spawn(process.execPath, [entryFile('file-reader')], {
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: ['pipe', 'pipe', 'ignore'],
      cwd: '/',
      detached: true,
    });
    this.#child = child;
    this.#ended = new Promise((resolve) => child.on('error', resolve).on('exit', resolve));
    child.on('exit', () => this.stop()).unref();
    if (child.pid === undefined) throw new Error('it could not be started');
    this.#requests = blockingDescriptor(child.stdin);
    this.#replies = blockingDescriptor(child.stdout);
    child.stdout.on('end', () => this.stop());
    beforeThreadEnds(stopReader);
  }

  open(path: string): SourceFile {
    const file = ++this.#count;
    this.#ask({ call: 'open', file, path });
    this.#open.add(file);
    return {
      read: (target, position) => this.#ask({ call: 'read', file, length: target.length, position }, target).length!,
      stat: () => this.#ask({ call: 'stat', file }).stat!,
      isHole: (position, length) => this.#ask({ call: 'isHole', file, length, position }).isHole!,
      [Symbol.dispose]: () => {
        if (this.#open.delete(file) && this.alive) this.#ask({ call: 'close', file });
      },
    };
  }

  stop(): Promise<unknown> {
    this.alive = false;
    clearTimeout(this.#idle);
    this.#child.ref();
    this.#child.kill('SIGKILL');
    return this.#ended;
  }

  #ask(request: ReaderRequest, target?: Buffer): ReaderReply {
    let reply: ReaderReply;
    try {
      if (!this.alive) throw new Error('it ended');
      this.#idle.refresh();
      send(this.#requests, request);
      reply = receive(this.#replies);
      if (reply.length) receiveBytes(this.#replies, target!.subarray(0, reply.length));
    } catch (error) {
      void this.stop();
      throw lostReader(error);
    }
    if (reply.error) throw Object.assign(new Error(), reply.error);
    return reply;
  }
}

let reader: FileReader | undefined;
const stopReader = (): unknown => reader?.stop();

/** Opens a file in this thread's reader, which is started when first needed and ends when idle. */
export function openElsewhere(native: string): SourceFile {
  try {
    if (!reader?.alive) reader = new FileReader();
  } catch (error) {
    throw lostReader(error);
  }
  return reader.open(native);
}
