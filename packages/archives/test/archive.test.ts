import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  createWriteStream,
  linkSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type ArchiveOptions, exportArchive } from '@holdfast/archives';
import { selectSnapshot } from '@holdfast/repository';
import { describeTree, filesUnder, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

async function exported(box: Sandbox, options: ArchiveOptions) {
  const file = join(box.root, `out.${options.format}`);
  const result = await box.open(async (repository) => {
    const archive = await exportArchive(repository, selectSnapshot(repository, 'latest'), options);
    await pipeline(archive.stream, createWriteStream(file));
    return archive.result;
  });
  const to = join(box.root, 'unpacked');
  mkdirSync(to);
  if (options.format === 'tar') execFileSync('tar', ['-xpf', file, '-C', to], { stdio: 'pipe' });
  else execFileSync('unzip', ['-q', file, '-d', to], { env: { ...process.env, LC_ALL: 'C.UTF-8' } });
  return { result, to };
}

async function variedSource() {
  const box = new Sandbox();
  writeTree(box.source, {
    'text.txt': 'words '.repeat(1000),
    empty: '',
    'empty folder/': '',
    'large.bin': seededBytes(1, 5_000_000),
    zeros: Buffer.alloc(9_000_000),
    'café/日本語.txt': 'unicode',
    [`${'long'.repeat(50)}/${'name'.repeat(50)}`]: 'long',
    link: { link: 'text.txt' },
    'long link': { link: 'x'.repeat(200) },
  });
  chmodSync(join(box.source, 'text.txt'), 0o751);
  linkSync(join(box.source, 'large.bin'), join(box.source, 'twin.bin'));
  return box;
}

test('tar keeps names of any bytes, links, special files, modes and times', async () => {
  const box = await variedSource();
  for (const length of [1, 200])
    writeFileSync(Buffer.concat([Buffer.from(`${box.source}/`), Buffer.alloc(length, 0xe9)]), 'latin');
  execFileSync('mkfifo', [join(box.source, 'pipe')]);
  execFileSync('touch', ['-d', '1960-01-01 00:00:00.25', join(box.source, 'empty')]);
  await box.backup();
  const { to, result } = await exported(box, { format: 'tar' });
  expect(describeTree(join(to, box.source))).toEqual(describeTree(box.source));
  expect(result).toMatchObject({ files: 12, warnings: [] });
});

test('zip puts a named path at the top, and says what it cannot hold', async () => {
  const box = await variedSource();
  const expected = describeTree(box.source, { metadata: false });
  execFileSync('mkfifo', [join(box.source, 'pipe')]);
  await box.backup();
  const { to, result } = await exported(box, { format: 'zip', paths: [box.source] });
  expect(describeTree(join(to, 'source'), { metadata: false })).toEqual(expected);
  const [copy, original] = [join(to, 'source'), box.source].map((folder) => statSync(join(folder, 'text.txt')));
  expect([copy!.mode, copy!.mtimeMs]).toEqual([original!.mode, Math.floor(original!.mtimeMs / 1000) * 1000]);
  expect(result.warnings).toMatchObject([{ path: join(box.source, 'pipe') }]);
});

test('unknown and clashing paths are refused before there is a stream', async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'a/x': '1', 'b/x': '2' });
  await box.backup();
  const attempt = (...names: string[]) =>
    exported(box, { format: 'tar', paths: names.map((name) => join(box.source, name)) });
  await expect(attempt('nothing')).rejects.toMatchObject({ code: 'not-found' });
  await expect(attempt('a/x', 'b/x')).rejects.toMatchObject({ code: 'usage' });
});

test('lost data fails the stream and names the file', async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'large.bin': seededBytes(2, 500_000) });
  await box.backup();
  const packs = filesUnder(join(box.location, 'packs')).map((name) => join(box.location, 'packs', name));
  rmSync(packs.find((pack) => statSync(pack).size > 400_000)!);
  await expect(exported(box, { format: 'zip' })).rejects.toMatchObject({
    code: 'damaged',
    message: expect.stringContaining('large.bin'),
  });
});

test('a reader that stops holds the export back, and one that leaves frees the lease', async () => {
  const box = new Sandbox();
  writeTree(box.source, { 'large.bin': Buffer.alloc(40_000_000) });
  await box.backup();
  await box.open(async (repository) => {
    const { stream, result } = await exportArchive(repository, selectSnapshot(repository, 'latest'), { format: 'tar' });
    await new Promise((resolve) => stream.once('readable', () => setTimeout(resolve, 100)));
    expect(result.bytes).toBeLessThan(10_000_000);
    await new Promise((resolve) => stream.once('close', resolve).destroy());
  });
  expect(readdirSync(join(box.location, 'locks'))).toEqual([]);
});
