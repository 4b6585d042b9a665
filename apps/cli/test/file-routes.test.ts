import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openSqlite } from '@holdfast/catalog';
import { selectSnapshot } from '@holdfast/repository';
import { describeTree, seededBytes, settle, WarmSandbox, writeTree } from '@holdfast/testkit';
import { describe, expect, onTestFinished, test } from 'vitest';

const MiB = 1024 * 1024;
const ROUTES = { linux: {}, portable: { HOLDFAST_PORTABLE_IO: '1' } };
const sh = (cwd, script) => execFileSync('bash', ['-ec', script], { cwd, encoding: 'utf8' });
const down = (step) => `n=$(printf 'é%.0s' {1..100}); for i in {1..45}; do ${step} cd $n; done;`;
const treeOf = (box) => box.open((repository) => selectSnapshot(repository, 'latest').tree);

function writeSparse(path, size, data) {
  const file = fs.openSync(path, 'w');
  for (const [position, bytes] of data) fs.writeSync(file, bytes, 0, bytes.length, position);
  fs.ftruncateSync(file, size);
  fs.closeSync(file);
}

async function awkward() {
  const box = await new WarmSandbox().init();
  const many = Object.fromEntries(Array.from({ length: 1500 }, (_, at) => [`many/${'n'.repeat(60)}${at}`, `${at}`]));
  writeTree(box.source, { ...many, 'a/é': 'one', 'a/b/big': seededBytes(1, MiB), empty: '', link: { link: 'a' } });
  sh(
    box.source,
    `ln a/é twin; mkfifo pipe; echo x > $'caf\\xe9'; touch -d @-86400.5 empty; setfattr -n user.k -v v a a/é`,
  );
  const data = [0, 5 * MiB + 7, 63 * MiB + 4095, 100 * MiB].map((at) => [at, seededBytes(at, 70_000)]);
  writeSparse(join(box.source, 'sparse'), 130 * MiB + 5, data);
  await settle();
  return box;
}

describe.runIf(process.platform === 'linux')('the two routes to files', () => {
  test('store the same tree, and each trusts what the other saw', async () => {
    const box = await awkward();
    const backup = async (route, ...flags) =>
      (await box.ok(['backup', box.source, '--json', ...flags], { env: ROUTES[route] })).json;
    await backup('portable');
    const tree = await treeOf(box);
    expect(await backup('linux')).toMatchObject({ bytesRead: 0, files: { new: 0, changed: 0 } });
    expect(await backup('linux', '--full')).toMatchObject({ files: { new: 0, changed: 0 }, warnings: [] });
    expect(await treeOf(box)).toEqual(tree);
    expect(await backup('portable')).toMatchObject({ bytesRead: 0 });
    const source = describeTree(box.source);
    for (const [route, env] of Object.entries(ROUTES)) {
      await box.ok(['restore', 'latest', box.source, '--to', route], { env });
      expect(describeTree(join(box.root, route, 'source'))).toEqual(source);
    }
  });

  test.each(Object.keys(ROUTES))('%s: a path beyond 4,095 bytes is stored, compared and restored', async (route) => {
    const box = await new WarmSandbox().init();
    const env = ROUTES[route];
    onTestFinished(() => void sh(box.root, 'rm -rf source out'));
    sh(
      box.source,
      `${down('mkdir $n;')} echo one > file; ln file twin; ln -s file link; head -c 3M /dev/urandom > big`,
    );
    const database = openSqlite(join(box.root, 'data.db'));
    database.exec('CREATE TABLE t (x)').close();
    sh(box.source, `${down('')} mv ${box.root}/data.db .`);
    // SQLite itself opens no such path.
    expect((await box.run(['backup', box.source, '--json'], { env })).json).toMatchObject({
      files: { new: 5 },
      warnings: [{ message: expect.stringContaining('It is stored as it was found') }],
    });
    expect((await box.ok(['diff', 'latest', '--json'], { env })).json).toEqual([]);
    const restore = ['restore', 'latest', box.source, '--to', 'out'];
    await box.ok(restore, { env });
    const look = (cwd) => sh(cwd, `${down('')} stat -c '%N %a %h %Y' . *; cksum *`);
    expect(look(join(box.root, 'out/source'))).toBe(look(box.source));
    sh(join(box.root, 'out/source'), `${down('')} echo two > file; mkdir extra; touch extra/file`);
    await box.ok([...restore, '--overwrite', '--delete'], { env });
    expect(look(join(box.root, 'out/source'))).toBe(look(box.source));
  });

  test('a FIFO comes back in a folder whose path is very long, or is not UTF-8', async () => {
    const box = await new WarmSandbox().init();
    onTestFinished(() => void sh(box.root, 'rm -rf source out'));
    sh(box.source, `mkdir $'d\\xff'; mkfifo $'d\\xff/pipe'; ${down('mkdir $n;')} mkfifo pipe`);
    await box.ok(['backup', box.source]);
    await box.ok(['restore', 'latest', box.source, '--to', 'out']);
    expect(sh(box.root, `find out -type p -printf '%f '`)).toBe('pipe pipe ');
  });

  test('the recovery script restores a path beyond 4,095 bytes, and a hard link to it', async () => {
    const box = await new WarmSandbox().init();
    onTestFinished(() => void sh(box.root, 'rm -rf source out'));
    sh(box.source, `${down('mkdir $n;')} echo one > file; ln -s file link; ln file ${box.source}/ü`);
    await box.ok(['backup', box.source]);
    const program = fileURLToPath(new URL('../../../dist/recover.mjs', import.meta.url));
    expect(await box.start([box.location, 'latest', 'out'], { program }).done).toMatchObject({ code: 0 });
    const look = (cwd) => sh(cwd, `cat ü; ${down('')} stat -c '%N %a %h %Y' . *; cksum *`);
    expect(look(join(box.root, 'out', box.source))).toBe(look(box.source));
  });
});

describe.runIf(process.platform === 'linux')("Linux's own calls", () => {
  test('bring back nanoseconds, and attributes of and by names that are not UTF-8', async () => {
    const box = await new WarmSandbox().init();
    sh(box.source, `mkdir $'d\\xff'; echo x > $'f\\xff'; ln -s x link; setfattr -n $'user.\\xfe' -v v ?$'\\xff'`);
    sh(box.source, 'touch -h -d @1700000000.123456789 *');
    expect((await box.ok(['backup', box.source, '--json'])).stdout).not.toContain('attributes');
    await box.ok(['restore', 'latest', box.source, '--to', 'out']);
    const look = `stat -c %.9Y *; getfattr --only-values -n $'user.\\xfe' ?$'\\xff'`;
    expect(sh(join(box.root, 'out/source'), look)).toBe(`${'1700000000.123456789\n'.repeat(3)}vv`);
  });

  test('pass over a hole unread, but not over data that is still only in memory', async () => {
    const box = await new WarmSandbox().init();
    const [path, far] = [join(box.source, 'image'), 3000 * MiB + 11];
    writeSparse(path, 4096 * MiB, [[far, Buffer.from('needle')]]);
    const trace = join(box.root, 'trace');
    await box.ok(['backup', box.source], {
      prefix: ['strace', '-f', '--seccomp-bpf', '-P', path, '-e', 'pread64', '-o', trace],
    });
    const reads = fs.readFileSync(trace, 'utf8').match(/pread64\(/g).length;
    expect(reads).toBeGreaterThan(0);
    expect(reads).toBeLessThan(20);
    await box.ok(['restore', 'latest', box.source, '--to', 'out']);
    const folder = join(box.root, 'out/source');
    expect(sh(folder, `stat -c %s image; tail -c +${far + 1} image | head -c 6`)).toBe(`${4096 * MiB}\nneedle`);
  });

  test('let a scheduled run give way, and leave the page cache as it was', async () => {
    const box = await new WarmSandbox().init();
    writeTree(box.source, { hot: seededBytes(1, 2 * MiB), cold: seededBytes(2, 9 * MiB), small: 'cold' });
    const config = join(box.root, 'holdfast.toml');
    fs.writeFileSync(config, `[jobs.home]\nsources = ["${box.source}"]\nafter = ["nice > ${box.root}/nice"]\n`);
    sh(box.source, 'sync *; for f in cold small; do dd if=$f iflag=nocache count=0 status=none; done');
    const cached = () => sh(box.source, 'fincore --bytes --noheadings --output RES cold hot small').trim().split(/\s+/);
    const before = cached();
    const trace = join(box.root, 'trace');
    const prefix = ['strace', '-f', '--seccomp-bpf', '-e', 'setpriority,ioprio_set', '-o', trace];
    await box.ok(['run', 'home', '--scheduled', '--config', config], { prefix });
    expect(cached()).toEqual(before);
    expect(fs.readFileSync(trace, 'utf8')).toMatch(/setpriority\(PRIO_PROCESS, 0, 1\d/);
    expect(fs.readFileSync(trace, 'utf8')).toMatch(/ioprio_set\(IOPRIO_WHO_PROCESS, 0, .*BE, 7/);
    expect(fs.readFileSync(join(box.root, 'nice'), 'utf8')).toBe(sh(box.root, 'nice'));
    await box.ok(['backup', box.source, '--full']);
    expect(cached()).toEqual([`${9 * MiB}`, `${2 * MiB}`, '4096']);
  });
});
