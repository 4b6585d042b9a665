import {
  type ClientHttp2Session,
  type ClientHttp2Stream,
  connect,
  constants,
  type IncomingHttpHeaders,
} from 'node:http2';
import { Duplex } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { onAbort } from '../abort.js';
import { deferred } from '../deferred.js';
import type { Attempt } from '../remote/attempt.js';
import { RcloneChild, type RcloneSettings } from './child.js';
import { departure } from './refusal.js';

export interface Request {
  method: 'GET' | 'HEAD' | 'POST' | 'DELETE';
  /** A key, or a folder. */
  path: string;
  headers?: Record<string, string>;
  body?: Uint8Array;
}

export interface Reply {
  /** 0 for a reply that broke off. */
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** What rclone logged meanwhile, about this request or any other. */
  log: string[];
}

const SLICE = 256 << 10;
/** The part of rclone's flow-control window that large uploads leave free, so that a lease never waits behind them. */
const RESERVE = 16 << 10;
const PING_MS = 250;
/** How long an rclone that is alive may work on one request in silence. Its own time-outs are shorter. */
const LONGEST_SILENCE_MS = 30 * 60_000;
export const GRACE_MS = 2000;

/** HTTP/2 over the standard streams of one rclone. */
export class RcloneConnection {
  readonly child: RcloneChild;
  isLost = false;
  readonly #settings: RcloneSettings;
  readonly #session: ClientHttp2Session;
  /** The open requests, each with when it last moved. */
  readonly #open = new Set<{ attempt: Attempt; moved: number; uploads: boolean }>();
  #hasSpoken = false;
  #awaitsPong = false;
  #heardAt = 0;
  #queued = 0;
  #news = deferred<void>();

  constructor(settings: RcloneSettings) {
    this.#settings = settings;
    this.child = new RcloneChild(settings);
    const { stdin, stdout } = this.child.process;
    const line = new Duplex({ read() {}, write: (chunk, _, done) => void stdin.write(chunk, () => done()) });
    stdout.on('data', (chunk: Buffer) => {
      if (this.isLost) return;
      line.push(chunk);
      this.#heard();
    });
    this.#session = connect('http://rclone', {
      createConnection: () => line,
      // In megabytes. The default is less than a few transfers hold.
      maxSessionMemory: 512,
      settings: { initialWindowSize: 2 << 20 },
    });
    const lose = () => this.#lose();
    this.#session.on('error', lose).on('close', lose).on('goaway', lose);
    this.#session.once('remoteSettings', () => {
      this.#hasSpoken = true;
      if (!this.#session.destroyed) this.#session.setLocalWindowSize(32 << 20);
    });
    this.child.ended.then(lose);
  }

  async request({ method, path, headers, body }: Request, attempt: Attempt): Promise<Reply> {
    attempt.signal.throwIfAborted();
    const mark = this.child.logged;
    const open = { attempt, moved: performance.now(), uploads: method === 'POST' };
    const moved = () => {
      open.moved = performance.now();
      attempt.progress();
    };
    const pinging = setInterval(() => this.#ping(), PING_MS);
    this.#open.add(open);
    const reply: Reply = { status: 0, headers: {}, body: Buffer.alloc(0), log: [] };
    let stream: ClientHttp2Stream | undefined;
    try {
      stream = this.#session.request(
        { ':method': method, ':path': `/${path}`, ...headers, ...(body && { 'content-length': body.length }) },
        { endStream: !body?.length },
      );
      using _abort = onAbort(attempt.signal, () => {
        if (attempt.stalled) return this.#lose();
        cancel(stream);
        this.#doubt();
      });
      stream.on('error', () => {});
      stream.on('response', (received) => {
        reply.headers = received;
      });
      if (body?.length) this.#send(stream, body, attempt, moved).catch(() => cancel(stream));
      reply.body = await receive(stream, attempt, moved);
      const length = method === 'HEAD' ? undefined : reply.headers['content-length'];
      if (!this.isLost && Number(length ?? reply.body.length) === reply.body.length) {
        reply.status = Number(reply.headers[':status'] ?? 0);
      }
    } catch {
      // Told apart below.
    } finally {
      clearInterval(pinging);
      this.#open.delete(open);
      cancel(stream);
    }
    // The log comes through a pipe of its own, and was written before the reply.
    await setImmediate();
    await setImmediate();
    attempt.signal.throwIfAborted();
    if (reply.status === 0 && (this.isLost || this.#session.destroyed)) {
      const ending = await attempt.excuse(this.child.ended);
      throw departure(this.#settings, ending, this.child.linesSince(0).slice(-5), this.#hasSpoken);
    }
    return { ...reply, log: this.child.linesSince(mark) };
  }

  async close(): Promise<void> {
    this.#lose();
    await this.child.stop(GRACE_MS);
  }

  #lose(): void {
    if (this.isLost) return;
    this.isLost = true;
    // Only a relay that ends by itself proves that the far rclone has let go of an upload, so its line may yet come back.
    const awaitsProof = this.child.mayBeRelay && [...this.#open].some(({ uploads }) => uploads);
    this.#session.destroy();
    this.child.stop(awaitsProof ? Number(this.#settings.env.HOLDFAST_RETRY_SECONDS || 120) * 1000 : GRACE_MS);
    this.#wake();
  }

  /**
   * rclone takes megabytes at once, and is then silent while it sends them on, or while it pages through a listing. It
   * watches its own line, so a request has stalled only when rclone itself no longer answers.
   */
  #heard(): void {
    this.#heardAt = performance.now();
    for (const { attempt, moved } of this.#open) if (this.#heardAt - moved < LONGEST_SILENCE_MS) attempt.progress();
    this.#wake();
  }

  /** A request may have been given up because the line is dead, and then what tidies up after it needs another. */
  #doubt(): void {
    const since = performance.now();
    this.#ping();
    setTimeout(() => setImmediate().then(() => this.#heardAt < since && this.#lose()), GRACE_MS).unref();
  }

  #ping(): void {
    if (this.#awaitsPong || this.#session.destroyed) return;
    this.#awaitsPong = true;
    this.#session.ping(() => {
      this.#awaitsPong = false;
    });
  }

  #wake(): void {
    this.#news.resolve();
    this.#news = deferred();
  }

  async #send(stream: ClientHttp2Stream, body: Uint8Array, attempt: Attempt, moved: () => void): Promise<void> {
    const room = () =>
      body.length < RESERVE ? RESERVE : (this.#session.state.remoteWindowSize ?? 0) - this.#queued - RESERVE;
    for (let at = 0; at < body.length; ) {
      const end = Math.min(body.length, at + Math.min(SLICE, attempt.slice));
      await attempt.pace(end - at);
      while (at < end) {
        while (!stream.closed && !stream.destroyed && room() <= 0) await this.#news.promise;
        if (stream.closed || stream.destroyed) return;
        // A copy, since the caller reuses its memory as soon as the request is aborted.
        const slice = Buffer.from(body.subarray(at, Math.min(end, at + room())));
        at += slice.length;
        this.#queued += slice.length;
        await new Promise((written) => stream.write(slice, written));
        this.#queued -= slice.length;
        this.#wake();
        moved();
      }
    }
    stream.end();
  }
}

function cancel(stream: ClientHttp2Stream | undefined): void {
  stream?.close(constants.NGHTTP2_CANCEL);
  stream?.destroy();
}

/** Gives a body that owns its memory. */
async function receive(stream: ClientHttp2Stream, attempt: Attempt, moved: () => void): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) {
    chunks.push(chunk);
    moved();
    await attempt.pace(chunk.length);
  }
  const body = Buffer.allocUnsafeSlow(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) at += chunk.copy(body, at);
  return body;
}
