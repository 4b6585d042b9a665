import { createServer, type IncomingMessage, request, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { serveOnLoopback } from './storage-loopback.js';

export interface ProxiedRequest {
  method: string;
  url: string;
  /** May be changed by `intercept` before it is passed on. */
  body: Buffer;
  downloaded: number;
}

/** A loopback HTTP proxy that records requests, and lets a test answer or damage some of them. */
export class HttpProxy {
  port = 0;
  readonly requests: ProxiedRequest[] = [];
  /** Gives a status to answer with in the server's place, or nothing to pass the request on. */
  intercept: ((request: ProxiedRequest) => number | undefined) | undefined;

  static async start(targetPort: number): Promise<HttpProxy> {
    const proxy = new HttpProxy();
    const server = createServer((incoming, response) => {
      proxy.#relay(targetPort, incoming, response).catch(() => response.destroy());
    });
    proxy.port = await serveOnLoopback(server);
    return proxy;
  }

  get downloaded(): number {
    return this.requests.reduce((sum, { downloaded }) => sum + downloaded, 0);
  }

  async #relay(port: number, incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = '', url = '', headers } = incoming;
    const record: ProxiedRequest = { method, url, body: await buffer(incoming), downloaded: 0 };
    this.requests.push(record);
    const status = this.intercept?.(record);
    if (status) return void response.writeHead(status).end();
    request({ host: '127.0.0.1', port, method, path: url, headers }, (reply) => {
      response.writeHead(reply.statusCode!, reply.headers);
      reply.pipe(response);
      reply.on('data', (chunk: Buffer) => {
        record.downloaded += chunk.length;
      });
    })
      .on('error', () => response.destroy())
      .end(record.body);
  }
}
