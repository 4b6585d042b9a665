import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { forget, unpin } from '@holdfast/core';
import {
  describeTree,
  FaultyStorage,
  IN_MEMORY,
  removeFolder,
  Sandbox,
  seededBytes,
  settle,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

/** Does something while a backup is already scanning, but has no lease yet. */
function beforeLease(work) {
  return {
    wrapStorage: (inner) =>
      Object.assign(new FaultyStorage(inner), {
        beforeCall: ({ op, key }) => op === 'put' && key.startsWith('locks/') && work(),
      }),
  };
}

test('a backup does not rest on a snapshot that was pruned while it waited', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { large: seededBytes(1, 1e6) });
  await settle();
  const first = await box.backup();
  const overtake = async () => {
    await sleep(2000);
    await box.backup({ excludes: ['large'] });
    await box.open(async (repository) => {
      await unpin(repository, first.snapshot);
      await forget(repository, [first.snapshot], { prune: true });
    });
  };
  const { snapshot } = await box.backup({}, beforeLease(overtake));
  const restored = await box.restore(snapshot);
  expect(restored.damaged).toEqual([]);
  expect(describeTree(restored.folder)).toEqual(describeTree(box.source));
});

test('a source that goes away during the backup is a warning', async () => {
  const box = new Sandbox(IN_MEMORY);
  writeTree(box.source, { b: 'b', 'c/d': 'd' });
  await box.backup();
  writeTree(box.source, { a: seededBytes(1, 1e6) });
  const unplug = () => sleep(2000).then(() => removeFolder(box.source));
  const { warnings } = await box.backup({}, beforeLease(unplug));
  expect(warnings).toMatchObject([{ path: box.source }]);
});

test('a stream is not stored by a second attempt, which would find it drained', async () => {
  const box = new Sandbox(IN_MEMORY);
  const stdin = { name: 'dump.sql', stream: Readable.from([Buffer.from('rows')]) };
  await box.backup({ sources: [], stdin });
  await expect(box.backup({ sources: [], stdin })).rejects.toMatchObject({ code: 'failed' });
});
