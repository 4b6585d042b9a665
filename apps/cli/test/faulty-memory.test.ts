import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { check, forget } from '@holdfast/core';
import { describeTree, filesUnder, PASSWORD, seededBytes, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const PRELOAD = fileURLToPath(new URL('faulty-memory.cjs', import.meta.url));
const text = (seed: number, bytes = 40_000) => seededBytes(seed, bytes).toString('hex');

class Machine extends WarmSandbox {
  async expectRefusal(fault: string, args: string[], { input = '', env = {} } = {}) {
    const log = join(this.root, 'faults');
    rmSync(log, { force: true });
    const faulty = { ...env, NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`, FAULT: fault, FAULT_LOG: log };
    const { code, stderr } = await this.run(args, { input, env: faulty });
    expect(existsSync(log), stderr).toBe(true);
    expect(code, stderr).toBe(1);
    expect(stderr).toContain('memory test');
  }

  async expectSound(snapshots: number, location = this.location) {
    this.loseCatalog();
    const result = await this.open((repository) => check(repository, { readData: 100, threads: 1 }), { location });
    expect(result).toMatchObject({ problems: [], snapshots });
  }

  async expectRestores() {
    expect(describeTree((await this.restore()).folder)).toEqual(describeTree(this.source));
  }
}

async function machine() {
  const box = await new Machine().init();
  writeTree(box.source, { kept: text(1), other: text(2) });
  return box;
}

test.each(['compressor', 'after hashing', 'waiting pack', 'block', 'toc', 'index', 'snapshot'])(
  'one wrong bit (%s) ends a backup, and leaves nothing wrong for the next to rely on',
  async (fault) => {
    const box = await machine();
    await box.expectRefusal(fault, ['backup', box.source, '--threads', '1']);
    await box.backup();
    await box.expectRestores();
    await box.expectSound(1);
  },
);

test('a backup of standard input is compared too', async () => {
  const box = await machine();
  await box.expectRefusal('compressor', ['backup', '--stdin', 'dump'], { input: text(3) });
  await box.expectSound(0);
});

test('a prune keeps the old pack', async () => {
  const box = await machine();
  const { snapshot } = await box.backup();
  rmSync(join(box.source, 'other'));
  await box.backup();
  await box.open((repository) => forget(repository, [snapshot]));
  await box.expectRefusal('compressor', ['prune']);
  await box.expectRestores();
  await box.expectSound(1);
});

test('a repair keeps the damaged pack when a block that it copies as it is goes wrong', async () => {
  const box = await machine();
  await box.backup();
  const packs = filesUnder(join(box.location, 'packs')).map((name) => join(box.location, 'packs', name));
  const pack = packs.find((path) => statSync(path).size > 5000)!;
  truncateSync(pack, statSync(pack).size - 1);
  const damaged = readFileSync(pack);
  await box.expectRefusal('waiting pack', ['repair']);
  expect(readFileSync(pack).equals(damaged)).toBe(true);
  await box.ok(['repair']);
  await box.expectRestores();
});

test('a copy stores nothing wrong', async () => {
  const box = await machine();
  await box.backup();
  const location = join(box.root, 'copy');
  await box.open(() => {}, { location });
  await box.expectRefusal('compressor', ['copy', '--to', location]);
  await box.expectSound(0, location);
});

test('an import stores nothing wrong', async () => {
  const box = await machine();
  const [stamp, folder] = ['2021-03-26-1900', join(box.root, 'pc')];
  mkdirSync(folder);
  writeTree(box.root, { [`${stamp}/C/file`]: text(1) });
  const sevenZip = ['7zz', '7z', '7za'].find((name) => !spawnSync(name).error)!;
  execFileSync(sevenZip, ['a', '-mx=1', `-p${PASSWORD}`, join(folder, `${stamp}.7z`), stamp], { cwd: box.root });
  await box.expectRefusal('compressor', ['import', 'backutil', folder]);
  await box.expectSound(0);
});

test.each(['scrypt', 'key'])('one wrong bit (%s) in a new key leaves the old password in force', async (fault) => {
  const box = await machine();
  await box.expectRefusal(fault, ['key', 'passwd'], { env: { HOLDFAST_NEW_PASSWORD: 'battery staple' } });
  await box.expectSound(0);
});
