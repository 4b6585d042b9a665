import { listAll, openStorage } from '@holdfast/storage';
import { tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { RateLimit } from '../src/rate-limit.js';
import { Attempt } from '../src/remote/attempt.js';

test('transfers share the rate, and idle time is not saved up', () => {
  const limit = new RateLimit(1000);
  expect([limit.book(100, 0), limit.book(500, 0), limit.book(500, 250)]).toEqual([0, 500, 750]);
  expect(limit.book(2100, 60_000)).toBe(2000);
  expect(new RateLimit().book(2 ** 40)).toBe(0);
});

test.each([0, -1, Number.NaN])('a limit of %d is refused', async (limitUpload) => {
  await expect(openStorage(tempFolder(), { limitUpload })).rejects.toMatchObject({ fault: 'invalid' });
});

test('a limit holds back a write to a folder, but not a small one beside it', async () => {
  const storage = await openStorage(tempFolder(), { limitUpload: 10_000 });
  const controller = new AbortController();
  const large = storage.put('large', Buffer.alloc(10_000_000), { signal: controller.signal });
  await storage.put('small', Buffer.from('x'));
  controller.abort(new Error('stop'));
  await expect(large).rejects.toBe(controller.signal.reason);
  expect(await listAll(storage, '')).toMatchObject([{ key: 'small' }]);
});

test('waiting for the limit is not a stall, but silence afterwards is', async () => {
  const { signal } = new AbortController();
  using attempt = new Attempt({
    location: 'x',
    isRetry: false,
    stallMilliseconds: 20,
    limit: new RateLimit(1000),
    signal,
  });
  await attempt.pace(200);
  expect(attempt.stalled).toBe(false);
  await expect.poll(() => attempt.signal.reason?.fault, { timeout: 60_000 }).toBe('transient');
});
