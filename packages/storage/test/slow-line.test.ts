import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listAll } from '@holdfast/storage';
import { serveOnLoopback } from '@holdfast/testkit';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { RateLimit } from '../src/rate-limit.js';
import { Attempt } from '../src/remote/attempt.js';
import { unacknowledgedBytes } from '../src/remote/send-queue.js';
import { RemoteStorage } from '../src/remote/storage.js';
import { Uplink } from '../src/remote/uplink.js';
import { answering, COMPLETE, error, listing, openAt } from './s3-mock.js';

const MiB = 1 << 20;

function onFakeTime() {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
}

/** One connection that serves everything in turn, behind a buffer of 4 MiB that takes bytes at once. */
function overLine(bytesPerSecond) {
  onFakeTime();
  const line = { freeAt: 0, sent: 0, uploads: 0, mostUploads: 0 };
  const until = (time, attempt) =>
    new Promise((resolve, reject) => {
      attempt.signal.onabort = () => reject(attempt.signal.reason);
      setTimeout(resolve, Math.max(0, time - performance.now()));
    });
  const queue = (bytes) => {
    line.sent += bytes;
    line.freeAt = Math.max(line.freeAt, performance.now()) + (bytes * 1000) / bytesPerSecond;
    return line.freeAt;
  };
  const roundTrips = async (attempt) => {
    for (let trip = 0; trip < 7; trip++) await attempt.excuse(until(queue(100) + 300, attempt));
  };
  const put = async (key, data, _, attempt) => {
    if (key.startsWith('locks/')) return roundTrips(attempt);
    line.mostUploads = Math.max(line.mostUploads, ++line.uploads);
    let done = 0;
    for (let at = 0; at < data.length; at += MiB / 8) {
      await attempt.pace(MiB / 8);
      done = queue(MiB / 8);
      await until(done - (4 * MiB * 1000) / bytesPerSecond, attempt);
      attempt.progress();
    }
    await until(done, attempt);
    line.uploads--;
  };
  const storage = new RemoteStorage(
    { location: 'line', put, delete: (_, attempt) => roundTrips(attempt) },
    { env: {} },
  );
  return { storage, line };
}

describe('on a simulated line', () => {
  const pack = Buffer.alloc(16 * MiB);
  const upload = (storage, count) =>
    Promise.all(Array.from({ length: count }, (_, at) => storage.put(`packs/${at}`, pack)));

  test.each([
    [64_000, 2],
    [50 * MiB, 6],
  ])('at %i bytes a second nothing is sent twice, and %i uploads run at once at most', async (speed, most) => {
    const { storage, line } = overLine(speed);
    await Promise.all([upload(storage, 8), vi.runAllTimersAsync()]);
    expect([line.sent, line.mostUploads]).toEqual([8 * pack.length, most]);
  });

  test('a renewal at 1 Mbit/s waits only for what the line holds already', async () => {
    const { storage } = overLine(125_000);
    const uploading = upload(storage, 4);
    await vi.advanceTimersByTimeAsync(10_000);
    const started = performance.now();
    const renewal = storage
      .put('locks/b', Buffer.alloc(100))
      .then(() => storage.delete('locks/a'))
      .then(() => performance.now() - started);
    await Promise.all([uploading, vi.runAllTimersAsync()]);
    expect(await renewal).toBeLessThan(60_000);
  });
});

test('uploads are added on a slow line too, where that does not slow them', () => {
  const uplink = new Uplink(1000);
  for (let done = 0; done < 5; done++) uplink.record(16 * MiB, 100_000);
  expect(uplink.queue.concurrency).toBe(6);
});

test('an attempt lives while its gauge moves, and no longer', async () => {
  onFakeTime();
  const { signal } = new AbortController();
  using attempt = new Attempt({
    location: 'x',
    isRetry: false,
    stallMilliseconds: 800,
    limit: new RateLimit(),
    signal,
  });
  let left = 100;
  attempt.watch(async () => Math.max(0, left--));
  await vi.advanceTimersByTimeAsync(8000);
  expect(attempt.stalled).toBe(false);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(attempt.stalled).toBe(true);
});

test.runIf(process.platform === 'linux')('the system tells how much of a write is still on its way', async () => {
  const server = createServer({ pauseOnConnect: true });
  const client = connect(await serveOnLoopback(server), '127.0.0.1').on('error', () => {});
  const [[peer]] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
  client.write(Buffer.alloc(32 * MiB));
  await expect.poll(() => unacknowledgedBytes(client), { timeout: 60_000 }).toBeGreaterThan(0);
  peer.resume();
  await expect.poll(() => unacknowledgedBytes(client), { timeout: 60_000 }).toBe(0);
});

test('an upload that the server reads for longer than the stall time is sent once', async () => {
  const { storage, requests } = await answering(
    async (request, response) => {
      for await (const chunk of request) await sleep(chunk.length / 1000);
      response.end();
    },
    { HOLDFAST_STALL_SECONDS: '1' },
  );
  await storage.put('a', Buffer.alloc(2 * MiB));
  expect(requests).toHaveLength(1);
});

test('the time that an upload takes does not count against the patience', async () => {
  const { storage, requests } = await answering(
    (request, response, count) =>
      request.resume().on('end', () => (count < 3 ? response.writeHead(503).end(error('SlowDown')) : response.end())),
    { HOLDFAST_RETRY_SECONDS: '0.3' },
    { limitUpload: 100_000 },
  );
  await storage.put('a', Buffer.alloc(60_000));
  expect(requests).toHaveLength(3);
});

test('a lease waits for no queue and no rate limit', async () => {
  const limits = { limitUpload: 1, limitDownload: 1 };
  const { storage } = await answering((_, response) => response.end(listing(COMPLETE)), {}, limits);
  const others = Array.from({ length: 40 }, (_, at) => storage.put(`index/${at}`, Buffer.alloc(9999)));
  Promise.allSettled(others);
  await storage.put('locks/b', Buffer.alloc(300));
  expect(await listAll(storage, 'locks/')).toEqual([]);
  await storage.delete('locks/a');
});

test('once a remote storage is open, a host’s address gets over 300 ms before the next is tried', async () => {
  await openAt(1);
  const port = await serveOnLoopback(createServer());
  const addresses = ['127.0.0.1', '::1'].map((address, at) => ({ address, family: at ? 6 : 4 }));
  const lookup = (_name, _options, done) =>
    setImmediate(() => {
      done(null, addresses);
      // The answer is kept from Node for as long as a distant host would take to give it.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 350);
    });
  const socket = connect({ host: 'localhost', port, lookup });
  await once(socket, 'connect');
  expect(socket.autoSelectFamilyAttemptedAddresses).toEqual([`127.0.0.1:${port}`]);
  socket.destroy();
});
