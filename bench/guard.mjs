// `node bench/guard.mjs [FIRST_SEED [LAST_SEED [NAME]]]` prints the guard's false alarms and misses, for docs/rotation.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { backupAndRotate, foldersUnder, unpin, withRepository } from '../dist/index.js';
import { DAMAGE, ORDINARY, Source } from './lib/histories.mjs';

const NIGHTS = 10;
const [first = '101', last = process.argv[2] ?? '104', only = ''] = process.argv.slice(2);
const seeds = Array.from({ length: last - first + 1 }, (_, at) => Number(first) + at);

/** Gives `play` a source and a way to back it up once a night, keeping two snapshots. */
async function history(name, seed, play) {
  const root = mkdtempSync(join(tmpdir(), 'holdfast-guard-'));
  const source = new Source(join(root, 'source'), name, seed);
  const place = { location: join(root, 'repo'), folders: foldersUnder(join(root, 'home')), password: 'bench' };
  try {
    await withRepository({ ...place, create: 'always', scryptCost: { N: 2, r: 1, p: 1 } }, (repository) => {
      let day = 0;
      const night = () => {
        const time = new Date(Date.UTC(2025, 0, ++day)).toISOString();
        return backupAndRotate(repository, { sources: [source.root], time, threads: 1, keep: { last: 2 } });
      };
      return play(source, night, repository);
    });
  } finally {
    rmSync(root, { recursive: true });
  }
}

const chosen = (histories) => Object.entries(histories).filter(([name]) => name.includes(only));

console.log('| Ordinary life | Backups with a false alarm | Backups that held a baseline |\n|---|---|---|');
for (const [name, begin] of chosen(ORDINARY)) {
  let [alarms, held] = [0, 0];
  for (const seed of seeds) {
    await history(name, seed, async (source, night, repository) => {
      const live = begin(source);
      await night();
      for (let day = 1; day <= NIGHTS; day++) {
        live(day);
        const { guard, rotation } = await night();
        if (rotation.kept.some(({ reasons }) => reasons.includes("guard's baseline"))) held++;
        if (!guard) continue;
        alarms++;
        console.error(`${name}, seed ${seed}, night ${day}: ${guard.reason}`);
        await unpin(repository, guard.snapshot);
      }
    });
  }
  console.log(`| ${name} | ${alarms} of ${seeds.length * NIGHTS} | ${held} |`);
}

console.log('\n| Damage | Missed | Seen at backup | Pinned from before any damage |\n|---|---|---|---|');
for (const [name, [nights, begin]] of chosen(DAMAGE)) {
  const seenAt = [];
  let clean = 0;
  for (const seed of seeds) {
    await history(name, seed, async (source, night) => {
      const harm = begin(source);
      const good = [(await night()).snapshot];
      source.work();
      good.push((await night()).snapshot);
      for (let day = 1; day <= nights; day++) {
        source.work();
        harm();
        const { alarms } = await night();
        if (alarms.length === 0) continue;
        seenAt.push(day);
        if (good.includes(alarms[0].good.id)) clean++;
        return;
      }
    });
  }
  const span = [...new Set([Math.min(...seenAt), Math.max(...seenAt)])].join(' to ');
  const seen = seenAt.length > 0 ? `${span} | ${clean} of ${seenAt.length}` : '|';
  console.log(`| ${name} | ${seeds.length - seenAt.length} of ${seeds.length} | ${seen} |`);
}
