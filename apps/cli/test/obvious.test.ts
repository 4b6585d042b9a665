import { WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

test('bare diff compares the latest snapshot with the disk', async () => {
  const box = new WarmSandbox();
  await box.backup();
  writeTree(box.source, { 'new.txt': 'x' });
  expect((await box.ok(['diff'])).stdout).toMatch(/^added +\S+new\.txt\n$/);
});

test("bare rotate applies each job's rules, and touches no other set, host or repository", async () => {
  const box = new WarmSandbox();
  for (const [name, host] of [['docs'], ['docs', 'other'], ['loose']])
    for (const day of [1, 2]) await box.backup({ name, host, time: `2024-03-0${day}T10:00:00` });
  const job = (name) => `[jobs.${name}]\nsources = ["source"]\nkeep = { last = 1 }\n`;
  writeTree(box.root, {
    'here.toml': `repository = "repo"\n${job('docs')}${job('unused')}`,
    'elsewhere.toml': `repository = "another"\n${job('docs')}`,
  });
  expect((await box.run(['rotate', '--config', 'elsewhere.toml', '--repo', 'repo'])).code).toBe(2);
  const { json } = await box.ok(['rotate', '--config', 'here.toml', '--json']);
  expect(json.removed).toMatchObject([{ name: 'docs', time: expect.stringContaining('2024-03-01') }]);
  expect((await box.ok(['snapshots', '--json'])).json).toHaveLength(5);
});

test('a mistyped -n gets a suggestion, and too few snapshots name their set', async () => {
  const box = new WarmSandbox();
  await box.backup({ name: 'documents' });
  for (const args of [
    ['ls', 'latest'],
    ['snapshots', '--offline'],
  ])
    expect((await box.run([...args, '-n', 'documnets'])).stderr).toContain('Did you mean -n "documents"?');
  expect((await box.run(['snapshots', '-n', 'photos'])).stderr).not.toContain('Did you mean');
  expect((await box.run(['ls', 'latest~1'])).stderr).toContain('the set "documents" has only 1 snapshot.');
});
