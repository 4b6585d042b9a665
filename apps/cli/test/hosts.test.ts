import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listSnapshots } from '@holdfast/repository';
import { WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

async function twoHosts() {
  const box = new WarmSandbox();
  box.env.HOLDFAST_CONFIG = join(box.root, 'holdfast.toml');
  const job =
    'sources = ["source"]\nthreads = 1\nkeep = { last = 1 }\ncopy_to = { repository = "second", keep = { last = 1 } }';
  writeFileSync(box.env.HOLDFAST_CONFIG, `host = "laptop"\n[jobs.docs]\n${job}\n`);
  for (const host of ['laptop', 'desktop', 'desktop']) {
    writeTree(box.source, { notes: `from the ${host}` });
    await box.backup({ name: 'docs', host });
  }
  return box;
}

test("in place, this host's snapshot comes first, and --host chooses another", async () => {
  const box = await twoHosts();
  const restored = async (...flags) => {
    expect((await box.run(['restore', 'latest', '--in-place', '--overwrite', ...flags])).code).toBe(0);
    return readFileSync(join(box.source, 'notes'), 'utf8');
  };
  expect(await restored()).toBe('from the laptop');
  expect(await restored('--host', 'desktop')).toBe('from the desktop');
  const { stdout } = await box.run(['snapshots', '--host', 'laptop']);
  expect(stdout).toMatch(/Host +Set\s*\n.* laptop +docs\s*$/);
  expect((await box.run(['snapshots', '--host', ' '])).code).toBe(2);
});

test("a job rotates and copies its own host's snapshots, and another's once they are adopted", async () => {
  const box = await twoHosts();
  const second = { location: join(box.root, 'second') };
  const hosts = (where?) => box.open((repository) => listSnapshots(repository).map(({ host }) => host), where);
  await hosts(second);
  const { code, stdout } = await box.run(['run', 'docs']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('holdfast adopt desktop -n docs')]);
  expect([await hosts(), await hosts(second)]).toEqual([['desktop', 'desktop', 'laptop'], ['laptop']]);
  expect((await box.run(['rotate', '-n', 'docs'])).stdout).toContain('removed 0');
  expect((await box.run(['adopt', 'desktop', '-n', 'docs'])).stdout).toContain('Adopted 2 snapshots');
  expect(await hosts()).toEqual(['laptop', 'laptop', 'laptop']);
});
