import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { serveOnLoopback } from './storage-loopback.js';

/** One S3 bucket on loopback, for tests that need a second service, a quota or versioning. It checks no signature. */
export class MemoryBucket {
  port = 0;
  readonly objects = new Map<string, { data: Buffer; modified: string }>();
  readonly requests: IncomingMessage[] = [];
  /** As on Ceph, a bucket that is over it refuses even an empty object. */
  quota = Number.POSITIVE_INFINITY;
  /** Deleted objects go on counting against the quota. */
  versioned = false;
  /** Runs before each request is served, which waits for it. */
  before: ((method: string, key: string) => unknown) | undefined;
  #oldVersions = 0;

  static async start(): Promise<MemoryBucket> {
    const bucket = new MemoryBucket();
    const server = createServer((request, response) => {
      bucket.#serve(request, response).catch(() => response.destroy());
    });
    bucket.port = await serveOnLoopback(server);
    return bucket;
  }

  get size(): number {
    return [...this.objects.values()].reduce((sum, { data }) => sum + data.length, this.#oldVersions);
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const { pathname, searchParams } = new URL(request.url!, 'http://127.0.0.1');
    const key = pathname.split('/').slice(2).join('/');
    const data = await buffer(request);
    this.requests.push(request);
    await this.before?.(request.method!, key);
    const found = this.objects.get(key)?.data;
    const refuse = (status: number, code: string) =>
      response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`);
    if (request.method === 'PUT') {
      if (this.size + data.length > this.quota) return refuse(403, 'QuotaExceeded');
      this.objects.set(key, { data, modified: new Date().toISOString() });
      return response.end();
    }
    if (request.method === 'DELETE') {
      this.objects.delete(key);
      if (this.versioned) this.#oldVersions += found?.length ?? 0;
      return response.writeHead(204, this.versioned ? { 'x-amz-delete-marker': 'true' } : {}).end();
    }
    if (searchParams.has('versioning'))
      return response.end(
        `<VersioningConfiguration>${this.versioned ? '<Status>Enabled</Status>' : ''}</VersioningConfiguration>`,
      );
    if (!key) return response.end(this.#listing(searchParams.get('prefix') ?? ''));
    if (!found) return refuse(404, 'NoSuchKey');
    // The client cuts a range out of the whole.
    return response.end(found);
  }

  #listing(prefix: string): string {
    const entries = [...this.objects]
      .filter(([key]) => key.startsWith(prefix))
      .map(
        ([key, { data, modified }]) =>
          `<Contents><Key>${key}</Key><Size>${data.length}</Size><LastModified>${modified}</LastModified></Contents>`,
      );
    return `<ListBucketResult><IsTruncated>false</IsTruncated>${entries.join('')}</ListBucketResult>`;
  }
}
