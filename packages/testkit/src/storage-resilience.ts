import { randomBytes } from 'node:crypto';
import { listAll, openStorage, type StorageOptions } from '@holdfast/storage';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FaultProxy } from './fault-proxy.js';
import { remotePlace, type Served, serverPort, type TestServer } from './storage-servers.js';

/** Tests that an adapter gets through a bad line to its real server. */
export function testStorageResilience(server: TestServer | (() => Promise<Served>), env: NodeJS.ProcessEnv = {}): void {
  const data = randomBytes(3 << 20);

  async function throughProxy(options: StorageOptions = {}) {
    const served: Served =
      typeof server === 'string'
        ? { port: serverPort(server), place: (port) => remotePlace(server, port) }
        : await server();
    const proxy = await FaultProxy.start(served.port);
    const place = served.place(proxy.port);
    const storage = await openStorage(place.location, {
      ...place,
      ...options,
      env: { ...place.env, ...env, ...options.env },
    });
    onTestFinished(() => storage.close());
    await storage.put('marker', Buffer.from('x'));
    return { proxy, storage };
  }

  test.each(['drop', 'stall'] as const)('survives a %s in mid-upload and in mid-download', async (kind) => {
    const { proxy, storage } = await throughProxy({ env: kind === 'stall' ? { HOLDFAST_STALL_SECONDS: '1.5' } : {} });
    proxy.plan(
      { kind, direction: 'upload', afterBytes: 1 << 20 },
      { kind, direction: 'download', afterBytes: 1 << 20 },
    );
    await storage.put('packs/0/a', data);
    expect((await storage.get('packs/0/a')).equals(data)).toBe(true);
    expect(proxy.fired).toHaveLength(2);
    expect(await listAll(storage, 'packs/')).toMatchObject([{ key: 'packs/0/a', size: data.length }]);
    expect(await storage.sweep('')).toBe(0);
  });

  test('survives drops while many transfers run', async () => {
    const { proxy, storage } = await throughProxy();
    const drop = { kind: 'drop', direction: 'upload', afterBytes: 2 << 20 } as const;
    proxy.plan(drop, drop, drop);
    const parts = Array.from({ length: 12 }, (_, at) => data.subarray(at, at + (1 << 20)));
    await Promise.all(parts.map((part, at) => storage.put(`packs/${at}/a`, part)));
    const read = await Promise.all(parts.map((_, at) => storage.get(`packs/${at}/a`)));
    expect(Buffer.concat(read).equals(Buffer.concat(parts))).toBe(true);
    expect(proxy.fired).toHaveLength(3);
  });

  test('keeps one connection for calls that follow each other', async () => {
    const { proxy, storage } = await throughProxy();
    await storage.put('a', data);
    await storage.get('a');
    await storage.get('missing').catch(() => {});
    await listAll(storage, '');
    await storage.delete('a');
    expect(proxy.connections).toBe(1);
  });

  test('an abort ends a stalled upload, stores nothing, and leaves the storage usable', async () => {
    const { proxy, storage } = await throughProxy({ env: { HOLDFAST_STALL_SECONDS: '3600' } });
    proxy.plan({ kind: 'stall', direction: 'upload', afterBytes: 1 << 20 });
    const controller = new AbortController();
    const putting = storage.put('packs/0/a', data, { signal: controller.signal });
    await vi.waitUntil(() => proxy.fired.length > 0, 60_000);
    controller.abort(new Error('stop'));
    await expect(putting).rejects.toBe(controller.signal.reason);
    expect(await listAll(storage, 'packs/')).toEqual([]);
  });

  test('a small write gets past uploads that a rate limit holds back', async () => {
    const { proxy, storage } = await throughProxy({ limitUpload: 50_000 });
    const controller = new AbortController();
    const packs = Array.from({ length: 10 }, (_, at) =>
      storage.put(`packs/${at}/a`, data, { signal: controller.signal }),
    );
    await storage.put('locks/renewal', Buffer.from('x'));
    expect(proxy.bytes.upload).toBeLessThan(data.length);
    controller.abort();
    expect((await Promise.allSettled(packs)).map(({ status }) => status)).not.toContain('fulfilled');
  });

  test('moves every byte under rate limits', async () => {
    const { storage } = await throughProxy({ limitUpload: 600_000, limitDownload: 600_000 });
    const part = data.subarray(0, 250_000);
    await storage.put('a', part);
    expect((await storage.get('a')).equals(part)).toBe(true);
  });
}
