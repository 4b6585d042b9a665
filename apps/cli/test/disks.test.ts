import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { settle, WarmSandbox } from '@holdfast/testkit';
import { describe, expect, onTestFinished, test } from 'vitest';

const MiB = 1024 * 1024;
const isRoot = process.getuid?.() === 0;
const canAttach = isRoot && fs.existsSync('/dev/loop-control');

/** A loop device, and a link to it. A write to `file` changes the disk without the kernel's cache of it knowing. */
function disk(box, name, size, data = {}) {
  const file = join(box.root, `${name}.img`);
  fs.writeFileSync(file, '');
  fs.truncateSync(file, size);
  const put = (position, bytes) => {
    const descriptor = fs.openSync(file, 'r+');
    fs.writeSync(descriptor, bytes, 0, bytes.length, position);
    fs.closeSync(descriptor);
  };
  for (const [position, bytes] of Object.entries(data)) put(Number(position), bytes);
  const node = execFileSync('losetup', ['--find', '--show', file], { encoding: 'utf8' }).trim();
  onTestFinished(() => void execFileSync('losetup', ['--detach', node]));
  const link = join(box.source, name);
  fs.symlinkSync(node, link);
  return { file, node, link, put };
}

const isSame = (a, b) => fs.readFileSync(a).equals(fs.readFileSync(b));
const redirected = (how, path) => ({ prefix: ['sh', '-c', `exec "$@" ${how} "$0"`, path] });

describe.runIf(canAttach || (isRoot && process.env.HOLDFAST_REQUIRE_SERVERS === '1'))('block devices', () => {
  test('one that is named is read every time, in segments, and restores as a sparse image', async () => {
    const box = new WarmSandbox();
    const size = 66 * MiB + 512;
    const data = { 0: randomBytes(1000), [63.5 * MiB]: randomBytes(MiB), [size - 9]: randomBytes(9) };
    const { file, node, link, put } = disk(box, 'big', size, data);
    const other = disk(box, 'unnamed', MiB);
    execFileSync('cp', ['-a', other.node, join(box.source, 'node')]);
    await settle();
    // While it is open, as a mounted one is, the kernel keeps what it has cached of it.
    const held = fs.openSync(node, 'r');
    onTestFinished(() => fs.closeSync(held));
    fs.readSync(held, Buffer.alloc(4096), 0, 4096, 0);

    const options = { sources: [box.source, link], threads: 2 };
    expect(await box.backup({ ...options, dryRun: true })).toMatchObject({ bytesRead: size });
    const first = await box.backup(options);
    expect(first).toMatchObject({ bytes: size, bytesRead: size, warnings: [] });
    expect(first.bytesStored).toBeLessThan(2 * MiB);
    expect((await box.ok(['diff', 'latest', '--json'])).json).toEqual([]);
    put(10, Buffer.from('changed'));
    expect((await box.run(['diff', 'latest', '--json'])).json).toMatchObject([{ path: link }]);
    expect(await box.backup(options)).toMatchObject({ files: { changed: 1, unchanged: 2 }, warnings: [] });
    const { folder: image } = await box.restore('latest', { paths: [link] });
    expect(isSame(image, file)).toBe(true);
    expect(fs.statSync(image).blocks * 512).toBeLessThan(16 * MiB);
  });

  test('a restore leaves the device alone, and cat writes all of it, zeros too', async () => {
    const box = new WarmSandbox();
    const { file, node, link } = disk(box, 'from', 4 * MiB, { [3 * MiB]: randomBytes(5000) });
    const { snapshot } = await box.backup({ sources: [link] });
    await expect(box.restore('latest', { paths: [link], inPlace: true })).rejects.toThrow('never writes to a device');
    for (const how of [
      { paths: [], inPlace: true, overwrite: true, delete: true },
      { paths: [], inPlace: true, keepBoth: true },
      { paths: [link], to: box.source, overwrite: true },
    ]) {
      expect(await box.restore('latest', how)).toMatchObject({ files: 0, warnings: [{ path: link }] });
      expect(fs.readdirSync(box.source).map((name) => fs.readlinkSync(join(box.source, name)))).toEqual([node]);
    }
    const used = disk(box, 'used', 4 * MiB, { 0: Buffer.alloc(4 * MiB, 'old') });
    await box.ok(['cat', 'latest', link], redirected('>', used.node));
    expect(isSame(used.file, file)).toBe(true);
    const small = await box.run(['cat', 'latest', link], redirected('>', disk(box, 'small', MiB).node));
    expect(small).toMatchObject({ code: 1, stderr: expect.stringContaining('no space left') });
    expect((await box.ok(['backup', '--stdin', 'x', '--json'], redirected('<', node))).json.bytes).toBe(4 * MiB);

    fs.writeFileSync(node, Buffer.alloc(4 * MiB), { flush: true });
    expect((await box.backup({ sources: [link] })).guard).toEqual({ snapshot, reason: expect.stringMatching('empty') });
  });

  test('one that is mounted for writing is a warning, however quiet it is', async () => {
    const box = new WarmSandbox();
    const { node } = disk(box, 'mounted', 2 * MiB);
    const at = fs.mkdtempSync(join(box.root, 'at-'));
    execFileSync('mkfs.ext2', ['-q', node]);
    execFileSync('mount', ['-o', 'ro', node, at]);
    try {
      expect((await box.backup({ sources: [node] })).warnings).toEqual([]);
      execFileSync('mount', ['-o', 'remount,rw', at]);
      expect(JSON.stringify((await box.backup({ sources: [node] })).warnings)).toContain(`for writing at ${at}`);
    } finally {
      execFileSync('umount', ['--lazy', at]);
    }
  });

  test('a read error or a write meanwhile is no success', async () => {
    const box = await new WarmSandbox().init();
    const { node } = disk(box, 'failing', 64 * MiB);
    // Finding its size takes 35 reads, and its content at least 16 more.
    const failing = ['-e', 'trace=pread64', '-e', 'inject=pread64:error=EIO:when=45'];
    const prefix = ['strace', '-f', '--seccomp-bpf', '-o', '/dev/null', '-P', node, ...failing];
    const failed = await box.run(['backup', node, '-t', '1'], { prefix });
    expect(failed).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/no snapshot.*between bytes 0 .*i.o error/),
    });

    // It opens the device only once: by name, a late write could reach whatever is attached there next.
    const writer = spawn('sh', ['-c', 'while printf x | dd conv=fsync status=none; do :; done >"$0"', node]);
    onTestFinished(() => void writer.kill());
    await expect
      .poll(async () => (await box.backup({ sources: [node] })).warnings[0]?.message, { timeout: 60_000 })
      .toMatch('written to while it was read');
  });
});
