// Questions over 30 snapshots of the Linux tree, with about 300 files changed between each.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { holdfast, restic } from './lib/contenders.mjs';
import { editFiles } from './lib/data.mjs';
import { atLeast, atMost, mebibytes, printTable, Runs } from './lib/measure.mjs';

export function run({ tree, scratch, runs }) {
  const [ours, theirs] = [holdfast, restic].map((make) => make(join(scratch, make.name)));
  const catalogSize = () =>
    statSync(
      join(
        ours.cache,
        readdirSync(ours.cache, { recursive: true }).find((name) => name.endsWith('catalog.db')),
      ),
    ).size;
  const undos = [];
  let first;
  theirs.init();
  try {
    for (let snapshot = 0; snapshot < 30; snapshot++) {
      if (snapshot > 0) undos.push(editFiles(tree, 262, snapshot));
      for (const tool of [ours, theirs]) tool.backup(tree);
      first ??= catalogSize();
    }
  } finally {
    for (const undo of undos) undo();
  }
  const times = new Runs();
  for (let round = 0; round < runs; round++) {
    times.add('find', 'restic', theirs.run('find', 'inode.c'));
    for (const offline of [[], ['--offline']]) {
      for (const [command, argument] of Object.entries({ find: 'inode.c', history: join(tree, 'fs/ext4/inode.c') }))
        times.add([command, ...offline].join(' '), 'holdfast', ours.run(command, argument, ...offline));
    }
  }
  const against = times.seconds('find', 'restic');
  const line = (row) => [
    `\`${row}\``,
    times.cell(row, 'holdfast'),
    `${against.toFixed(1)} s for \`restic find\``,
    ...atLeast(against / times.seconds(row, 'holdfast'), 20),
  ];
  printTable(
    ['Over 30 snapshots', 'Holdfast', 'Beside', 'Ratio', 'Target'],
    [
      ...times.rows().map(line),
      ['Catalog', mebibytes(catalogSize()), `${mebibytes(first)} after the first`, ...atMost(catalogSize() / first, 2)],
    ],
  );
}
