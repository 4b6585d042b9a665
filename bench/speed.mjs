// The Linux tree and one large file, beside restic and borg.
import { join } from 'node:path';
import { borg, holdfast, inTurn, restic } from './lib/contenders.mjs';
import { editFiles, randomFile } from './lib/data.mjs';
import {
  assertSame,
  atLeast,
  atMost,
  bytesUnder,
  mebibytes,
  printTable,
  Runs,
  remove,
  timed,
  warm,
} from './lib/measure.mjs';

const ROWS = {
  first: ['First backup, Linux tree', 3, '`tar` into `zstd -3 -T2`'],
  same: ['Nothing changed', 4, '`find` with a stat'],
  edited: ['1% of files changed', 3.5],
  large: ['One 2 GiB incompressible file', 2, '`cp` and `sync`'],
  restore: ['Restore, Linux tree', 2, '`cp -a`'],
  check: ['`check --read-data`', 1.5],
};

function round(number, { tree, data, scratch }, times, sizes) {
  const contenders = (name) =>
    inTurn([holdfast, restic, borg], number).map((make) => make(join(scratch, name, make.name)));
  const each = (group, row, work) => {
    for (const one of group) times.add(row, one.name, work(one));
  };
  const floor = (row, script, ...args) => times.add(row, 'floor', timed(['sh', '-c', script, 'sh', ...args]));
  // borg drops what it has read from the page cache, which would leave whoever comes next to read from the disk.
  const backUp = (one, source) => {
    warm(source);
    return one.backup(source);
  };
  const out = join(scratch, 'out');

  const group = contenders('tree');
  for (const one of group) one.init();
  warm(tree);
  floor('first', 'tar cf - -C "$1" . | zstd -q -3 -T2 -o "$2" && sync "$2"', tree, join(scratch, 'tree', 'floor.zst'));
  each(group, 'first', (one) => backUp(one, tree));
  for (const one of group) sizes[one.name] = bytesUnder(one.repository);
  floor('same', 'find "$1" -printf "%s %T@\\n" >/dev/null', tree);
  each(group, 'same', (one) => backUp(one, tree));
  // Holdfast writes past the page cache and the others do not, so all three are read into it first.
  for (const one of group) warm(one.repository);
  each(group, 'check', (one) => one.check());
  // Nothing is deleted between these: ext4 is slow to reuse inodes that were freed a moment ago.
  warm(tree);
  floor('restore', 'cp -a "$1" "$2"', tree, join(scratch, 'tree', 'floor'));
  each(group, 'restore', (one) => one.restore(join(out, one.name)));
  assertSame(tree, join(out, 'holdfast', tree));
  remove(out, join(scratch, 'tree', 'floor'));
  const undo = editFiles(tree, 100, number);
  try {
    each(group, 'edited', (one) => backUp(one, tree));
  } finally {
    undo();
  }
  remove(join(scratch, 'tree'));

  const file = randomFile(data, 2048);
  warm(file);
  floor('large', 'cp "$1" "$2" && sync "$2"', file, out);
  remove(out);
  each(contenders('large'), 'large', (one) => {
    one.init();
    const run = backUp(one, file);
    remove(one.repository);
    return run;
  });
  remove(join(scratch, 'large'));
}

export function run(setting) {
  const times = new Runs();
  const sizes = {};
  for (let number = 0; number < setting.runs; number++) round(number, setting, times, sizes);
  const rows = Object.entries(ROWS).map(([row, [title, target, floor]]) => [
    title,
    ...['holdfast', 'restic', 'borg'].map((who) => times.cell(row, who)),
    ...atLeast(
      Math.min(times.seconds(row, 'restic'), times.seconds(row, 'borg')) / times.seconds(row, 'holdfast'),
      target,
    ),
    floor ? `${times.seconds(row, 'floor').toFixed(2)} s, ${floor}` : '',
  ]);
  const stored = [sizes.holdfast, sizes.restic, sizes.borg].map(mebibytes);
  rows.push([
    'Stored size, Linux tree',
    ...stored,
    ...atMost(sizes.holdfast / Math.min(sizes.restic, sizes.borg), 0.78),
    '',
  ]);
  printTable(['Work', 'Holdfast', 'restic', 'borg', 'Against the better peer', 'Target', 'Floor'], rows);
}
