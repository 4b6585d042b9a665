// Sizes, which need only one run: the hardest compression beside 7-Zip, and what small changes store.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { holdfast } from './lib/contenders.mjs';
import { randomFile } from './lib/data.mjs';
import { assertSame, atMost, bytesUnder, exec, mebibytes, printTable } from './lib/measure.mjs';

export function run({ tree, data, scratch }) {
  const folders = ['fs', 'net'].map((name) => join(tree, name));
  const hard = holdfast(join(scratch, 'max'));
  const { seconds, megabytes } = hard.backup('--compression', 'max', ...folders);
  hard.restore(join(scratch, 'out'));
  for (const folder of folders) assertSame(folder, join(scratch, 'out', folder));
  exec(['7zz', 'a', join(scratch, 'default.7z'), ...folders]);
  const [ours, theirs] = [hard.repository, join(scratch, 'default.7z')].map(bytesUnder);

  const shifted = holdfast(join(scratch, 'shift'));
  const file = join(scratch, 'file');
  const content = readFileSync(randomFile(data, 256));
  const stored = (bytes) => {
    if (bytes) writeFileSync(file, bytes);
    return JSON.parse(shifted.backup(file).output).bytesStored;
  };
  stored(content);
  printTable(
    ['Work', 'Stored', 'Ratio', 'Target'],
    [
      [
        `\`--compression max\` on \`fs\` and \`net\` (${seconds.toFixed(0)} s, ${megabytes.toFixed(0)} MB)`,
        `${mebibytes(ours)}; a default \`.7z\` is ${mebibytes(theirs)}`,
        ...atMost(ours / theirs, 1.15),
      ],
      ['Nothing changed', `${stored()} bytes`, '', 'under 16 KiB'],
      [
        'One byte put in front of a 256 MiB random file',
        mebibytes(stored(Buffer.concat([Buffer.of(0), content]))),
        '',
        'under 8 MiB',
      ],
    ],
  );
}
