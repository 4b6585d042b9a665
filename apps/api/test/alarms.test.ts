import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { prepare, startServer } from './served.js';

test('an open alarm is listed until it is acknowledged', async () => {
  const box = prepare(null);
  writeTree(box.source, { file: 'text' });
  const id = (await box.backup()).snapshot;
  rmSync(join(box.source, 'file'));
  const { alarms } = await box.backup();
  const server = await startServer(box);
  expect(await server.get('/v1/alarms')).toEqual({ items: alarms });
  expect(await server.get('/v1/alarms?host=elsewhere')).toEqual({ items: [] });
  const reply = await server.send('POST', '/v1/alarms/acknowledge');
  expect(await reply.json()).toMatchObject({ acknowledged: [{ good: { id }, pinned: true }] });
  expect(await server.get('/v1/alarms')).toEqual({ items: [] });
});
