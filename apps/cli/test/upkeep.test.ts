import { cpSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describeTree, filesUnder, seededBytes, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('the guard exits 3, and rotation goes round its pin until that is removed', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { file: seededBytes(1, 50_000) });
  const { snapshot } = await box.backup();
  rmSync(join(box.source, 'file'));
  const alarmed = await box.run(['backup', box.source, '-r', '1']);
  expect([alarmed.code, alarmed.stderr]).toEqual([3, expect.stringContaining('has become empty')]);
  expect((await box.ok(['rotate', '--keep-last', '1', '--dry-run'])).stdout).toMatch(/keep +pinned/);
  expect((await box.run(['forget', snapshot])).code).toBe(1);
  expect((await box.run(['rotate', '--keep-last', '0'])).code).toBe(2);
  const again = await box.run(['backup', box.source, '-r', '1', '--json']);
  expect([again.code, again.json.alarms]).toMatchObject([3, [{ good: { id: snapshot } }]]);
  expect((await box.ok(['acknowledge'])).stdout).toContain(`holdfast unpin ${snapshot.slice(0, 8)}`);
  await box.ok(['unpin', snapshot]);
  const { json } = await box.ok(['rotate', '--keep-last', '1', '--json']);
  expect(json).toMatchObject({ kept: [{ reasons: ['last'] }], removed: [{ id: snapshot }] });
  expect(json.bytesFreed).toBeGreaterThan(50_000);
});

test('damage exits 4 with its paths, and repair takes what is lost from a copy', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { file: seededBytes(1, 50_000) });
  const { snapshot } = await box.backup();
  const copy = join(box.root, 'copy');
  cpSync(box.location, copy, { recursive: true });
  const packs = filesUnder(join(box.location, 'packs')).map((name) => join(box.location, 'packs', name));
  truncateSync(packs.find((path) => statSync(path).size > 50_000)!, 100);

  const found = await box.run(['check', '--read-data', '50%', '--json']);
  expect(found.code).toBe(4);
  expect(found.json).toMatchObject({ ok: false, affected: [{ snapshot, path: join(box.source, 'file') }] });
  const partly = await box.run(['repair']);
  expect([partly.code, partly.stdout]).toEqual([3, expect.stringContaining('cannot restore 1 path')]);
  expect((await box.ok(['repair', '--from', copy])).stdout).toContain('Every snapshot is whole.');
  await box.ok(['check', '--read-data']);
  expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
});

test('the lease of a killed backup holds up nothing', async () => {
  const box = await new WarmSandbox().init();
  const endless = { prefix: ['sh', '-c', 'exec "$@" </dev/zero', 'sh'] };
  const { child, done } = box.start(['backup', '--stdin', 'dump'], endless);
  const leased = () => filesUnder(box.location).some((name) => /^locks.*\d$/.test(name));
  await expect.poll(leased, { timeout: 60_000 }).toBe(true);
  child.kill('SIGSTOP');
  expect((await box.run(['prune', '--wait', '0'])).code).toBe(11);
  child.kill('SIGKILL');
  await done;
  await box.ok(['prune']);
});
