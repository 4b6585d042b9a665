import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CliSandbox, derivingOnce, sweepSize, WarmSandbox, writeTree } from '../src/index.js';

const PROGRAMS = {
  'tell.mjs': `console.log(process.argv.slice(2), process.cwd(), process.env.EXTRA);
    if (process.env.EXTRA) process.exitCode = 3;
    setTimeout(() => console.error('late'), 20);`,
  'throw.mjs': 'throw "planted";',
  'kill.mjs': "process.kill(process.pid, 'SIGKILL');",
  'wait.mjs': 'await new Promise(() => {});',
  'pid.mjs': `if (process.argv[2]) (await import('node:fs')).openSync(process.argv[1]);
    console.log(process.pid);`,
  'derive.mjs': `import { scrypt, scryptSync } from 'node:crypto';
    for (const [word, N] of [['a', 2], ['b', 2], ['a', 4], ['a', 2]]) {
      const key = await new Promise((resolve) => scrypt(word, 'salt', 32, { N }, (_, key) => resolve(key)));
      if (!key.equals(scryptSync(word, 'salt', 32, { N }))) process.exitCode = 1;
    }`,
};

test('a command ends in a warm process as it does in its own', async () => {
  const box = new WarmSandbox();
  writeTree(box.root, PROGRAMS);
  for (const [name, options] of [
    ['tell.mjs', { env: { EXTRA: 'set' }, cwd: box.source }],
    ['tell.mjs'],
    ['throw.mjs'],
    ['kill.mjs'],
    ['wait.mjs'],
  ]) {
    const all = { ...options, program: join(box.root, name) };
    const [warm, own] = [await box.run(['word'], all), await box.start(['word'], all).done];
    expect([warm.code, warm.signal, warm.stdout], name).toEqual([own.code, own.signal, own.stdout]);
    if (name === 'tell.mjs') expect(warm.stderr).toBe('late\n');
  }
});

test.runIf(process.platform === 'linux')('a process is used again, unless a command left a file open', async () => {
  const box = new WarmSandbox();
  writeTree(box.root, PROGRAMS);
  const pids = [];
  for (const args of [[], ['open'], []]) pids.push((await box.ok(args, { program: join(box.root, 'pid.mjs') })).json);
  expect([pids[0] === pids[1], pids[1] === pids[2]]).toEqual([sweepSize(true, false), false]);
});

test("a remembered key is scrypt's own", async () => {
  const box = new CliSandbox();
  writeTree(box.root, PROGRAMS);
  const options = { program: 'derive.mjs', env: derivingOnce() };
  for (const _ of ['derived', 'read back']) expect((await box.run([], options)).code).toBe(0);
});
