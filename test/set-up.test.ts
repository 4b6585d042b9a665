import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CliSandbox, tempFolder, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

/** Sets up an empty clone, where `npx` prints a hundred lines and fails if it is given this word. */
function setUp(failing: string, ...args: string[]) {
  const clone = tempFolder();
  writeTree(clone, {
    'scripts/setup.mjs': readFileSync(new URL('../scripts/setup.mjs', import.meta.url)),
    'package.json': '{"packageManager": "pnpm"}',
    'bin/npx': `#!/bin/sh\nmkdir -p node_modules; seq -f 'line %g' 100; [ "$3" != ${failing} ]\n`,
    ...Object.fromEntries(['pnpm-lock.yaml', 'docs/format.md', 'apps/a/src/a', 'packages/a/src/a'].map((p) => [p, ''])),
  });
  chmodSync(join(clone, 'bin/npx'), 0o755);
  const options = { cwd: clone, env: { PATH: `${clone}/bin:${process.env.PATH}` }, encoding: 'utf8' as const };
  const result = spawnSync(process.execPath, ['scripts/setup.mjs', ...args], options);
  const logs = readdirSync(clone).flatMap((name) => (name.endsWith('.log') ? join(clone, name) : []));
  return { ...result, logs };
}

test('a first set-up says that it is a one-off, and shows its steps but not their output', () => {
  const { status, stdout, stderr, logs } = setUp('nothing');
  expect({ status, stdout, logs }).toEqual({ status: 0, stdout: '', logs: [] });
  expect(stderr).toMatch(/^.*one-off, and takes about .*\n( {2}Fetching .*\n)+( {2}Compiling .*\n)+$/);
});

test("a failed set-up shows the end of the compiler's output, and keeps all of it", () => {
  const { status, stderr, logs } = setUp('rebuild');
  expect(status).toBe(1);
  expect(logs).toHaveLength(1);
  expect(readFileSync(logs[0]!, 'utf8')).toMatch(/^line 1\n.*line 100\n$/s);
  for (const part of ['line 100\n', logs[0], 'C++ compiler']) expect(stderr).toContain(part);
  expect(stderr).not.toContain('line 1\n');
});

test('packing compiles nothing', () => {
  expect(setUp('rebuild', '--pack')).toMatchObject({ status: 0, stderr: expect.stringContaining('Building: done') });
});

test('under `npm start`, hints show a command that works there, and names stay as they are', async () => {
  const box = new CliSandbox();
  const npm = { npm_lifecycle_event: 'start', npm_package_name: 'holdfast', npm_package_json: '/a clone/package.json' };
  const from = (INIT_CWD: string) => ({ env: { ...npm, INIT_CWD } });
  expect((await box.run(['backup', '--nonsense'], from('/a clone'))).stderr).toContain('`npm start -- backup --help`');

  const name = 'run `holdfast check`';
  writeTree(box.source, { [name]: 'x' });
  await box.backup();
  const { stderr } = await box.run(['restore', 'latest', 'absent', '--to', 'out'], from('/'));
  expect(stderr).toContain("`npm --prefix '/a clone' start -- snapshots`");
  expect((await box.ok(['ls', 'latest', 'source'], from('/'))).stdout).toContain(name);
});
