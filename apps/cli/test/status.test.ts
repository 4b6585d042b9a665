import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const status = (box, ...words) => box.run(['status', '--timeout', '300', ...words]);

test('status covers sets that have no job, and exits 3 until there is a backup or after one fails', async () => {
  const box = await new WarmSandbox().init();
  expect(await status(box)).toMatchObject({ code: 3, stdout: expect.stringContaining('No backup is known') });
  writeTree(box.source, { a: '1' });
  await box.ok(['backup', 'source', '-n', 'docs']);
  await box.open(() => {}, { location: join(box.root, 'second') });
  await box.ok(['copy', '--to', 'second']);
  expect(await status(box)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^docs .*: ok\n.*Second copy +\S+second: copied.*Nothing needs attention/s),
  });
  expect((await status(box, '-n', 'other')).code).toBe(3);
  await box.run(['backup', 'source', '-n', 'docs'], { env: { HOLDFAST_PASSWORD: 'wrong' } });
  expect((await status(box, '--json')).json.backups).toMatchObject([{ concerns: [{ kind: 'failed' }] }]);
  expect((await box.run(['status', '--timeout', '0'])).code).toBe(2);
});

test('status and jobs --check exit 3 until an alarm is acknowledged', async () => {
  const box = await new WarmSandbox().init();
  writeFileSync(join(box.root, 'holdfast.toml'), '[jobs.docs]\nsources = "source"');
  writeTree(box.source, { a: '1' });
  const good = (await box.ok(['run', '--json'])).json.runs[0].result.snapshot;
  rmSync(join(box.source, 'a'));
  await box.run(['run']);
  writeTree(box.source, { a: '1' });
  await box.run(['run']);
  expect(await box.run(['jobs', '--check'])).toMatchObject({ code: 3, stdout: expect.stringContaining('An alarm') });
  const { code, json } = await status(box, '--json');
  expect([code, json.backups]).toMatchObject([3, [{ lastGood: { id: good }, concerns: [{ kind: 'alarm' }] }]]);
  await box.ok(['acknowledge']);
  await box.ok(['jobs', '--check']);
  expect(await status(box, '--quiet')).toMatchObject({ code: 0, stdout: '' });
});
