// Costs that must stay flat: start-up, and small jobs beside a huge catalog or a long list of snapshots.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { backup, foldersUnder, withRepository } from '../dist/index.js';
import { holdfast, PROGRAM } from './lib/contenders.mjs';
import { atMost, printTable, Runs, timed } from './lib/measure.mjs';

function addChunkRows(tool, count) {
  const folder = readdirSync(tool.cache).find((name) => /^[0-9a-f]{16}-/.test(name));
  const catalog = new Database(join(tool.cache, folder, 'catalog.db'));
  // Evenly spread ids, made in order so that inserting them is quick.
  catalog.exec(`WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < ${count})
    INSERT INTO chunks SELECT unhex(printf('%08x', i * ${Math.floor(2 ** 32 / count)}) || hex(randomblob(28))), 1, 0, 0 FROM n`);
  catalog.close();
}

export async function run({ tree, scratch, runs }) {
  const [bare, loaded, long] = ['bare', 'loaded', 'long'].map((name) => holdfast(join(scratch, name)));
  const source = join(tree, 'kernel');
  for (const tool of [bare, loaded, long]) tool.backup('-n', 'set', source);
  addChunkRows(loaded, 1e7);
  await withRepository({ ...long.options, folders: foldersUnder(long.home) }, async (repository) => {
    for (let count = 2; count < 1000; count++) {
      await backup(repository, {
        name: 'set',
        sources: [],
        stdin: { name: 'counter', stream: [Buffer.from(String(count))] },
      });
    }
  });
  long.backup('-n', 'set', source);

  const times = new Runs();
  const pair = (row, base, grown) => {
    times.add(row, 'base', base());
    times.add(row, 'grown', grown());
  };
  const rounds = Array.from({ length: Math.max(5, runs) }, (_, round) => round);
  for (const _ of rounds) {
    pair(
      '`snapshots`, with 1,000 snapshots against a few',
      () => bare.run('snapshots'),
      () => long.run('snapshots'),
    );
    pair(
      'No-change backup, with 1,000 snapshots against a few',
      () => bare.backup('-n', 'set', source),
      () => long.backup('-n', 'set', source),
    );
  }
  for (const round of rounds) {
    const fresh = join(scratch, `fresh-${round}`);
    mkdirSync(fresh);
    for (let at = 0; at < 200; at++) writeFileSync(join(fresh, String(at)), `${round} ${at} `.repeat(500));
    pair(
      '200 new files, with 10 million chunk rows against none',
      () => bare.backup(fresh),
      () => loaded.backup(fresh),
    );
    for (const _ of [1, 2])
      pair(
        '`holdfast --help` against `node -e 0`',
        () => timed([process.execPath, '-e', '0']),
        () => timed([process.execPath, PROGRAM, '--help']),
      );
  }
  const line = (row) => {
    const [base, grown] = ['base', 'grown'].map((who) => times.seconds(row, who));
    return [
      row,
      `${grown.toFixed(3)} s against ${base.toFixed(3)} s`,
      ...atMost(grown / base, row.includes('--help') ? 2 : 1.5),
    ];
  };
  printTable(['Work', 'Time', 'Ratio', 'Target'], times.rows().map(line));
}
