// Kills the built program with SIGKILL at random moments of backups and prunes, and verifies that nothing is lost.
// Usage: node bench/soak.mjs [KILLS] [SEED]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createCipheriv, hash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, watch, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { check, foldersUnder, listFiles, listSnapshots, readFile, withRepository } from '../dist/index.js';

const PROGRAM = fileURLToPath(new URL('../dist/holdfast.js', import.meta.url));
const KEEP = 3;
const FILES = 18;
const [wantedKills = 200, seed = 1] = process.argv.slice(2).map(Number);

const root = mkdtempSync(join(tmpdir(), 'holdfast-soak-'));
const [source, location, home] = ['source', 'repo', 'home'].map((name) => join(root, name));
const env = { PATH: process.env.PATH, HOLDFAST_HOME: home, HOLDFAST_REPO: location, HOLDFAST_PASSWORD: 'soak' };
// The verifier has a home of its own, so that it never mends the catalog of a killed run.
const verifier = { location, password: 'soak', folders: foldersUnder(join(root, 'verifier')) };

let draws = 0;
const below = (limit) => hash('sha256', `${seed} ${draws++}`, 'buffer').readUInt32LE() % limit;

/** There are few contents, so data that was pruned keeps coming back. */
function edit(file) {
  const content = below(60);
  const cipher = createCipheriv('aes-256-ctr', hash('sha256', `${content}`, 'buffer'), Buffer.alloc(16));
  mkdirSync(join(source, `d${file % 3}`), { recursive: true });
  writeFileSync(join(source, `d${file % 3}`, `f${file}`), cipher.update(Buffer.alloc(1000 + content * 400)));
}

function under(folder, wanted) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter(wanted);
  return entries.map(({ parentPath, name }) => join(parentPath, name));
}

function picture(folder) {
  const paths = under(folder, (entry) => entry.isFile());
  return paths.map((path) => `${relative(folder, path)} ${hash('sha256', readFileSync(path))}`).sort();
}

async function storedPicture(repository, snapshot) {
  const lines = [];
  for await (const { path, type } of listFiles(repository, snapshot, { recursive: true })) {
    if (type !== 'file') continue;
    const pieces = [];
    for await (const piece of readFile(repository, snapshot, path)) pieces.push(piece);
    lines.push(`${relative(source, path)} ${hash('sha256', Buffer.concat(pieces))}`);
  }
  return lines.sort();
}

/** Runs a command, and kills it at its Nth change to the repository, so that kills do not land in its start-up. */
async function run(args, killAt) {
  const folders = under(location, (entry) => entry.isDirectory());
  const child = spawn(process.execPath, [PROGRAM, ...args, '--quiet'], { env, stdio: ['ignore', 'ignore', 'inherit'] });
  let changes = 0;
  let killedAt;
  const watchers = folders.map((folder) =>
    watch(folder, (event) => {
      if (event !== 'rename' || ++changes !== killAt) return;
      killedAt = relative(location, folder).split(/[\\/]/)[0];
      child.kill('SIGKILL');
    }),
  );
  const [code, signal] = await new Promise((resolve) => child.on('close', (...outcome) => resolve(outcome)));
  for (const watcher of watchers) watcher.close();
  if (signal === 'SIGKILL') return killedAt;
  assert.equal(code, 0, `holdfast ${args.join(' ')} failed`);
  return undefined;
}

/** What the source held for each snapshot that has ever existed, oldest first. */
const pictures = new Map();

function verify({ mustAdd }) {
  // It writes no lease, or it would clear away the one that a killed run left for the next to find.
  const readOnly = (storage) => Object.assign(storage, { put: () => Promise.reject(new Error('Read-only.')) });
  return withRepository({ ...verifier, wrapStorage: readOnly }, async (repository) => {
    const snapshots = listSnapshots(repository);
    const added = snapshots.filter(({ id }) => !pictures.has(id));
    if (mustAdd) assert.equal(added.length, 1, 'a finished backup left no snapshot');
    for (const { id } of added) pictures.set(id, picture(source));
    const newest = snapshots.slice(-KEEP).map(({ id }) => id);
    assert.deepEqual(newest, [...pictures.keys()].slice(-KEEP));
    assert.deepEqual((await check(repository, { readData: 100 })).problems, []);
    // The check has hashed all that every snapshot needs, so each is compared with the source only when it is new.
    for (const snapshot of added)
      assert.deepEqual(await storedPicture(repository, snapshot), pictures.get(snapshot.id));
  });
}

const BACKUP = ['backup', source, '-r', `${KEEP}`, '-t', '1'];
const tally = {};
let kills = 0;
let finished = 0;
console.log(`Working in ${root}, which is left behind if anything is wrong.`);
for (let file = 0; file < FILES; file++) edit(file);
// A cheap key, since deriving the usual one would take most of the time.
await withRepository({ ...verifier, create: 'always', scryptCost: { N: 16, r: 1, p: 1 } }, async () => {});
await run(BACKUP);
await verify({ mustAdd: true });
while (kills < wantedKills) {
  const backingUp = below(2) > 0;
  for (let edits = 0; backingUp && edits < 4; edits++) edit(below(FILES));
  if (below(20) === 0) rmSync(join(home, 'cache'), { recursive: true, force: true });
  const args = backingUp ? BACKUP : ['rotate', '-r', `${KEEP}`];
  const killedAt = await run(args, 1 + below(backingUp ? 40 : 20));
  if (killedAt) {
    const where = `${args[0]}, on a change to ${killedAt}/`;
    tally[where] = (tally[where] ?? 0) + 1;
    if (++kills % 20 === 0) console.log(`${kills} kills`);
  } else finished++;
  await verify({ mustAdd: backingUp && !killedAt });
}
await run(BACKUP);
await verify({ mustAdd: true });
for (const [id, expected] of [...pictures].slice(-KEEP)) {
  await run(['restore', id, source, '--to', join(root, id)]);
  assert.deepEqual(picture(join(root, id, 'source')), expected);
}
console.table(tally);
console.log(`${kills} kills, ${finished} runs that finished, ${pictures.size} snapshots: nothing lost.`);
rmSync(root, { recursive: true });
