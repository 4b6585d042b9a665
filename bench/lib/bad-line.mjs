// A loopback TCP relay that stands in for a line: one narrow queue each way for all connections, a delay, and an outage.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const PACKET = 4096;
const until = (time) => (time > performance.now() ? sleep(time - performance.now()) : undefined);

export async function badLineTo(port, { bytesPerSecond, roundTripMs }) {
  const [up, down] = [0, 1].map(() => ({ bytes: 0, freeAt: 0 }));
  const sockets = new Set();
  let outage = { end: 0 };
  let connections = 0;

  async function relay(from, to, way) {
    let delivered;
    const deliver = (time, act) => {
      delivered = Promise.all([delivered, until(time + roundTripMs / 2)]).then(act);
    };
    try {
      // Reading no faster than the line moves leaves the sender's buffers full, as a real bottleneck does.
      for await (const chunk of from.iterator({ destroyOnReturn: false })) {
        for (let at = 0; at < chunk.length && !from.destroyed && !to.destroyed; at += PACKET) {
          const packet = chunk.subarray(at, at + PACKET);
          // A few milliseconds of slack make up for late timers.
          const start = Math.max(way.freeAt, outage.end, performance.now() - 20);
          way.freeAt = start + (packet.length * 1000) / bytesPerSecond;
          way.bytes += packet.length;
          await until(way.freeAt);
          deliver(performance.now(), () => to.write(packet));
          if (up.bytes >= outage.afterBytes) strike();
        }
      }
      deliver(performance.now(), () => to.end());
    } catch {
      deliver(performance.now(), () => to.destroy());
    }
  }

  function strike() {
    outage = { resets: outage.resets, end: performance.now() + outage.milliseconds };
    if (outage.resets) for (const socket of sockets) socket.resetAndDestroy();
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true }, async (client) => {
    client.on('error', () => {});
    if (outage.resets && performance.now() < outage.end) return client.resetAndDestroy();
    connections++;
    sockets.add(client.on('close', () => sockets.delete(client)));
    // The handshake.
    await sleep(roundTripMs);
    const far = connect({ host: '127.0.0.1', port, allowHalfOpen: true, noDelay: true }).on('error', () => {});
    await Promise.all([relay(client, far, up), relay(far, client, down)]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    /** Does some work, during which the line goes down once, and counts its traffic. */
    async during({ afterBytes, milliseconds, resets }, work) {
      [up.bytes, connections] = [0, 0];
      outage = { afterBytes, milliseconds, resets, end: 0 };
      const started = performance.now();
      await work();
      if (outage.end === 0) throw new Error('The work ended before the outage.');
      return { seconds: (performance.now() - started) / 1000, uploaded: up.bytes, connections };
    },
  };
}
