import { LocalStorage, listAll } from '@holdfast/storage';
import { FaultyStorage, isMutation, tempFolder } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const byte = Buffer.from('x');

function setUp() {
  const inner = new LocalStorage(tempFolder());
  const keys = async () => (await listAll(inner, '')).map(({ key }) => key).sort();
  return { storage: new FaultyStorage(inner), keys };
}

test.each([
  ['before', ['a', 'c']],
  ['after', ['a', 'b', 'c']],
])('fails the chosen call %s it takes effect', async (when, stored) => {
  const { storage, keys } = setUp();
  storage.fail({ match: isMutation, nth: 2, when });
  await storage.put('a', byte);
  await storage.get('a');
  await expect(storage.put('b', byte)).rejects.toMatchObject({ fault: 'failed' });
  await storage.put('c', byte);
  expect(await keys()).toEqual(stored);
  expect(storage.fired).toMatchObject([{ op: 'put', key: 'b' }]);
  expect(storage.calls.map(({ outcome }) => outcome)).toEqual(['done', 'done', 'failed', 'done']);
});

test.each(['put', 'delete'])('a power cut undoes an unacknowledged %s and ends all later calls', async (op) => {
  const { storage, keys } = setUp();
  await storage.put('a', byte);
  storage.fail({ when: 'after', crash: true, dropUnacknowledged: true });
  await expect(op === 'put' ? storage.put('b', byte) : storage.delete('a')).rejects.toThrow('Injected');
  await expect(storage.get('a')).rejects.toThrow('Injected');
  expect(await keys()).toEqual(['a']);
  storage.heal();
  expect(await storage.get('a')).toEqual(byte);
});

test('a quota refuses bytes until some are freed, but takes empty objects', async () => {
  const { storage, keys } = setUp();
  storage.quota = 1;
  const outcomes = await Promise.allSettled([storage.put('a', byte), storage.put('b', byte)]);
  expect(outcomes).toMatchObject([{ status: 'fulfilled' }, { reason: { fault: 'full' } }]);
  await storage.put('empty', Buffer.alloc(0));
  await storage.delete('a');
  await storage.put('b', byte);
  expect(await keys()).toEqual(['b', 'empty']);
});

test('a lasting fault stays with the key that it struck first', async () => {
  const { storage } = setUp();
  for (const key of ['a', 'b']) await storage.put(key, Buffer.from('1234'));
  storage.fail({ nth: 2, answer: 'short', lasting: true });
  const answers = [];
  for (const key of 'aaba') answers.push(String(await storage.get(key)));
  expect(answers).toEqual(['1234', '12', '1234', '12']);
  storage.fail({ errno: 'EIO' });
  await expect(storage.get('b')).rejects.toMatchObject({ cause: { code: 'EIO' } });
});

test('a stale listing shows what was there, and what has been done through it since', async () => {
  const inner = new LocalStorage(tempFolder());
  for (const key of ['f/gone', 'f/deleted', 'elsewhere']) await inner.put(key, byte);
  const storage = new FaultyStorage(inner);
  const stale = await listAll(inner, '');
  await inner.delete('f/gone');
  await inner.put('f/unseen', byte);
  await storage.delete('f/deleted');
  await storage.put('f/own', byte);
  const keys = async () => (await listAll(storage, 'f/')).map(({ key }) => key).sort();
  storage.fail({ stale }).fail({ nth: 2, answer: 'empty' });
  expect([await keys(), await keys(), await keys()]).toEqual([['f/gone', 'f/own'], [], ['f/own', 'f/unseen']]);
});
