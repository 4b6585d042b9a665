import { createHash } from 'node:crypto';
import { urlToHttpOptions } from 'node:url';
import aws4 from 'aws4';
import type { ByteRange } from '../contract.js';
import { isStorageFault, StorageError } from '../error.js';
import type { StorageOptions } from '../options.js';
import type { ListCursor, ListPage, RemoteAdapter } from '../remote/adapter.js';
import type { Attempt } from '../remote/attempt.js';
import { bucketUrl, parseS3Address, type S3Address } from './address.js';
import { exchange, type Reply, type Transport } from './exchange.js';
import { parseListing } from './listing.js';
import { CHECK_ENDPOINT, refusal, regionNamedBy } from './refusal.js';
import { isRegion, readS3Settings, type S3Settings } from './settings.js';

interface S3Request {
  action: string;
  method: 'GET' | 'PUT' | 'DELETE';
  /** Relative to the bucket, and already escaped. */
  target: string;
  headers?: Record<string, string>;
  body?: Uint8Array;
}

const RANGE_PAST_END = 416;

class S3Adapter implements RemoteAdapter {
  readonly location: string;
  readonly #address: S3Address;
  readonly #settings: S3Settings;
  readonly #transport: Transport;
  #region: string;

  constructor(address: S3Address, settings: S3Settings, transport: Transport) {
    this.location = address.location;
    this.#address = address;
    this.#settings = settings;
    this.#transport = transport;
    this.#region = settings.region;
  }

  async put(key: string, body: Uint8Array, sha256: string | undefined, attempt: Attempt): Promise<void> {
    const hash = sha256 ?? createHash('sha256').update(body).digest('hex');
    // The server checks the body against this signed hash, and stores nothing if they differ.
    const headers: Record<string, string> = { 'Content-Length': `${body.length}`, 'X-Amz-Content-Sha256': hash };
    // Amazon wants this form too in buckets with Object Lock. Some other services refuse it.
    if (!this.#settings.endpoint) headers['X-Amz-Checksum-Sha256'] = Buffer.from(hash, 'hex').toString('base64');
    // A server that refuses a large upload may just hang up. Asked beforehand, it gives its reason.
    if (attempt.isRetry && body.length > 65_536) headers.Expect = '100-continue';
    await this.#send({ ...this.#about('write', key), method: 'PUT', headers, body }, attempt);
  }

  async get(key: string, range: ByteRange | undefined, attempt: Attempt): Promise<Buffer> {
    const request: S3Request = { ...this.#about('read', key), method: 'GET' };
    if (!range) return (await this.#send(request, attempt)).body;
    // HTTP has no empty range.
    request.headers = { Range: `bytes=${range.offset}-${range.offset + Math.max(1, range.length) - 1}` };
    const { status, headers, body } = await this.#send(request, attempt);
    if (status === RANGE_PAST_END || range.length === 0 || body.length === 0) return Buffer.alloc(0);
    if (status === 206) {
      if (headers['content-range']?.startsWith(`bytes ${range.offset}-`) && body.length <= range.length) return body;
      throw new StorageError('failed', `Cannot ${request.action}: the server sent another range than was asked for.`, {
        hint: CHECK_ENDPOINT,
      });
    }
    // A proxy may ignore the range and send everything.
    return Buffer.from(new Uint8Array(body.subarray(range.offset, range.offset + range.length)).buffer);
  }

  async list({ folder, token }: ListCursor, attempt: Attempt): Promise<ListPage> {
    const { action } = this.#about('list', folder);
    const resume = token ? `&continuation-token=${encodeURIComponent(token)}` : '';
    const target = `?list-type=2&prefix=${encodeURIComponent(this.#address.prefix + folder)}${resume}`;
    const { body } = await this.#send({ action, method: 'GET', target }, attempt);
    const listing = parseListing(body, this.#address.prefix);
    if (!listing || (token && listing.nextToken === token)) {
      throw new StorageError('failed', `Cannot ${action}: the reply is not a whole S3 listing.`, {
        hint: CHECK_ENDPOINT,
      });
    }
    const next = listing.nextToken ? [{ folder, token: listing.nextToken }] : [];
    return { objects: listing.objects, unfinished: [], next };
  }

  async delete(key: string, attempt: Attempt): Promise<void> {
    await this.#send({ ...this.#about('delete', key), method: 'DELETE' }, attempt).catch((error: unknown) => {
      if (!isStorageFault(error, 'not-found')) throw error;
    });
  }

  async close(): Promise<void> {
    this.#transport.agent.destroy();
  }

  #about(verb: string, key: string): Pick<S3Request, 'action' | 'target'> {
    const target = (this.#address.prefix + key).split('/').map(encodeURIComponent).join('/');
    return { action: `${verb} ${this.location}/${key}`, target };
  }

  async #send(request: S3Request, attempt: Attempt, mayChangeRegion = true): Promise<Reply> {
    const credentials = await attempt.excuse(this.#settings.credentials());
    if (/[^!-~]/.test(credentials.accessKeyId + (credentials.sessionToken ?? ''))) {
      throw new StorageError('denied', 'The S3 access key or session token holds characters that none can hold.', {
        hint: 'Check it for spaces, line breaks and quotes.',
      });
    }
    const region = this.#region;
    const url = bucketUrl(this.#address.bucket, region, this.#settings.endpoint);
    const { method, body, target } = request;
    const { path, headers } = aws4.sign(
      { service: 's3', region, host: url.host, method, path: url.pathname + target, headers: { ...request.headers } },
      credentials,
    );
    const { hostname, port } = urlToHttpOptions(url);
    const reply = await exchange(this.#transport, url.host, { hostname, port, method, path, headers }, body, attempt);
    if ((reply.status >= 200 && reply.status < 300) || (reply.status === RANGE_PAST_END && headers?.Range))
      return reply;

    const actual = regionNamedBy(reply);
    if (!mayChangeRegion || !actual || actual === region || !isRegion(actual)) {
      throw refusal(request.action, reply, credentials);
    }
    this.#region = actual;
    return this.#send(request, attempt, false);
  }
}

export async function openS3(location: string, options: StorageOptions): Promise<RemoteAdapter> {
  const address = parseS3Address(location);
  const settings = await readS3Settings(options.env ?? process.env);
  const { Agent, request } =
    settings.endpoint?.protocol === 'http:' ? await import('node:http') : await import('node:https');
  // The time-out ends only idle connections, which a router may have forgotten without a word.
  const agentOptions = { keepAlive: true, timeout: 15_000, ca: settings.certificateAuthorities };
  return new S3Adapter(address, settings, { request, agent: new Agent(agentOptions) });
}
