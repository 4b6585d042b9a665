import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeTree, WarmSandbox } from '@holdfast/testkit';
import { expect, test } from 'vitest';

// These files were written by the first release. Every later one must open them, so they are never made again.
const fixture = fileURLToPath(new URL('fixtures/format-1', import.meta.url));

function thaw() {
  const box = new WarmSandbox();
  cpSync(fixture, box.root, { recursive: true });
  cpSync(join(fixture, 'state.db'), join(box.home, 'state/state.db'));
  // The repository is then found through the frozen holdfast.toml.
  Object.assign(box.env, { HOLDFAST_REPO: undefined, HOLDFAST_PASSWORD: 'fixture' });
  return box;
}

/** Only root gets owners back. */
const withoutOwners = (tree) => Object.entries(tree).map(([name, line]) => [name, line.replace(/ \d+:\d+ /, ' ')]);

test('a format-1 repository checks, restores and takes a new snapshot', async () => {
  const box = thaw();
  await box.ok(['check', '--read-data']);
  const { json: snapshots } = await box.ok(['snapshots', '--json']);
  expect(snapshots).toMatchObject([
    { name: 'documents', pinned: true, pins: [{ reason: 'the first' }] },
    { pinned: false },
  ]);
  for (const [at, expected] of JSON.parse(readFileSync(join(fixture, 'expected.json'), 'utf8')).entries()) {
    await box.ok(['restore', snapshots[at].id, '--to', `out-${at}`]);
    expect(withoutOwners(describeTree(join(box.root, `out-${at}/srv/data`)))).toEqual(withoutOwners(expected));
  }
  // The same content must still be cut into the same chunks, or an upgrade would store everything again.
  const { json } = await box.ok(['backup', 'out-1/srv/data/sub/long.txt', '--json', '--compression', 'off']);
  expect(json.bytesStored).toBeLessThan(4096);
});

test('a format-1 config and state database still open', async () => {
  const box = thaw();
  expect((await box.ok(['jobs', '--json'])).json).toMatchObject([{ name: 'documents', schedule: '30 2 * * *' }]);
  const backups = (await box.ok(['log', '--json'])).json.filter(({ kind }) => kind === 'backup');
  expect(backups).toMatchObject([1, 2].map(() => ({ job: 'documents', status: 'succeeded' })));
});
