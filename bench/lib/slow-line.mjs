// A loopback HTTP proxy that delays each request. It has a thread of its own, since timing a command blocks the caller's.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

const [DELAY, REQUESTS, DOWNLOADED] = [0, 1, 2];

export async function slowLineTo(endpoint) {
  const shared = new Float64Array(new SharedArrayBuffer(24));
  const worker = new Worker(new URL(import.meta.url), { workerData: { port: new URL(endpoint).port, shared } });
  const [port] = await once(worker, 'message');
  worker.unref();
  return {
    endpoint: `http://127.0.0.1:${port}`,
    /** Does some work with this delay, and adds its traffic to the result. */
    during(milliseconds, work) {
      shared.fill(0)[DELAY] = milliseconds;
      return { ...work(), requests: shared[REQUESTS], downloaded: shared[DOWNLOADED] };
    },
  };
}

if (!isMainThread) {
  const { port, shared } = workerData;
  const relay = (incoming, response) => {
    const { method, url: path, headers } = incoming;
    const onward = request({ host: '127.0.0.1', port, method, path, headers }, (reply) => {
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      reply.on('data', ({ length }) => {
        shared[DOWNLOADED] += length;
      });
    });
    incoming.pipe(onward.on('error', () => response.destroy()));
  };
  const server = createServer((incoming, response) => {
    shared[REQUESTS]++;
    setTimeout(relay, shared[DELAY], incoming, response);
  });
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
}
