import { connect, createServer, type Socket } from 'node:net';
import { serveOnLoopback } from './storage-loopback.js';

export interface LineFault {
  /** `drop` resets the connection; `stall` leaves it open and silent for good. */
  kind: 'drop' | 'stall';
  direction: 'upload' | 'download';
  /** How many more bytes pass in that direction first. */
  afterBytes: number;
}

/** A loopback TCP proxy that breaks connections on request, whatever the protocol. */
export class FaultProxy {
  port = 0;
  connections = 0;
  readonly bytes = { upload: 0, download: 0 };
  readonly fired: LineFault[] = [];
  /** Planned faults strike one after another, each on one connection. */
  readonly #planned: LineFault[] = [];
  #passed = 0;

  static async start(targetPort: number): Promise<FaultProxy> {
    const proxy = new FaultProxy();
    const server = createServer({ noDelay: true }, (client) => {
      proxy.connections++;
      proxy.#join(client, connect({ port: targetPort, host: '127.0.0.1', noDelay: true }));
    });
    proxy.port = await serveOnLoopback(server);
    return proxy;
  }

  plan(...faults: LineFault[]): void {
    this.#planned.push(...faults);
  }

  #join(client: Socket, server: Socket): void {
    let stalled = false;
    client.on('close', () => server.destroy());
    server.on('error', () => {}).on('close', () => stalled || client.end());
    const relay = (from: Socket, to: Socket, direction: LineFault['direction']) =>
      from.on('data', (chunk: Buffer) => {
        if (stalled) return;
        const fault = this.#strikes(direction, chunk.length);
        if (fault?.kind === 'drop') client.resetAndDestroy();
        else if (fault) stalled = true;
        else to.write(chunk);
      });
    relay(client, server, 'upload');
    relay(server, client, 'download');
  }

  #strikes(direction: LineFault['direction'], length: number): LineFault | undefined {
    this.bytes[direction] += length;
    const [fault] = this.#planned;
    if (fault?.direction !== direction) return undefined;
    this.#passed += length;
    if (this.#passed <= fault.afterBytes) return undefined;
    this.#passed = 0;
    this.fired.push(this.#planned.shift()!);
    return fault;
  }
}
