// Seeded histories of ordinary life and of damage, each begun from a sample of a real tree.
import { createCipheriv, hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const MODULES = fileURLToPath(new URL('../../node_modules/.pnpm', import.meta.url));
const TREES = ['/usr/include', '/usr/share/doc', '/usr/share/perl', MODULES].filter(existsSync);
const FILES = 150;
const MAX_BYTES = 128 * 1024;
const listings = new Map();

function filesOf(tree) {
  if (!listings.has(tree)) {
    const entries = readdirSync(tree, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    listings.set(tree, entries.map(({ parentPath, name }) => join(parentPath, name)).sort());
  }
  return listings.get(tree);
}

/** A folder on the disk, and what can happen to it. */
export class Source {
  files = new Map();
  /** Files that ordinary work no longer touches. */
  harmed = new Set();
  #draws = 0;

  constructor(root, name, seed) {
    Object.assign(this, { root, key: `${name} ${seed}`, tree: TREES[seed % TREES.length] });
    mkdirSync(root);
  }

  between(low, high) {
    return low + (hash('sha256', `${this.key} ${this.#draws++}`, 'buffer').readUInt32LE() / 2 ** 32) * (high - low);
  }

  /** Neighbouring files of a real tree, by their paths in it. */
  sample(count, tree = this.tree, pattern = /./) {
    const all = filesOf(tree).filter((path) => pattern.test(path));
    const start = Math.floor(this.between(0, Math.max(all.length - count * 2, 0)));
    const small = all.slice(start, start + count * 2).filter((path) => statSync(path).size <= MAX_BYTES);
    return small.slice(0, count).map((path) => [relative(tree, path), readFileSync(path)]);
  }

  fill() {
    for (const [name, bytes] of this.sample(FILES)) this.put(name, bytes);
    return this;
  }

  text(count) {
    return Buffer.concat(this.sample(count, '/usr/include').map(([, bytes]) => bytes));
  }

  put(name, bytes) {
    mkdirSync(dirname(join(this.root, name)), { recursive: true });
    writeFileSync(join(this.root, name), bytes);
    this.files.set(name, bytes);
  }

  take(name) {
    const bytes = this.files.get(name);
    this.files.delete(name);
    rmSync(join(this.root, name));
    return bytes;
  }

  /** A share of a sample's size, at random among the files that are not harmed. */
  some(share) {
    const names = [...this.files.keys()].filter((name) => !this.harmed.has(name));
    const drawn = names.map((name) => [this.between(0, 1), name]).sort(([a], [b]) => a - b);
    return drawn.slice(0, Math.round(share * FILES)).map(([, name]) => name);
  }

  edited(name) {
    return Buffer.concat([this.files.get(name), Buffer.from(`\nrevision ${this.between(0, 1)}\n`)]);
  }

  /** Edits a share of the files, and removes and adds a few. */
  work(share = this.between(0, 0.04)) {
    for (const name of this.some(share)) this.put(name, this.edited(name));
    for (const name of this.some(this.between(0, share / 3))) this.take(name);
    for (const [name, bytes] of this.sample(Math.round(this.between(0, share / 2) * FILES))) this.put(name, bytes);
  }

  cipher(bytes) {
    const iv = hash('md5', `${this.between(0, 1)}`, 'buffer');
    return Buffer.concat([iv, createCipheriv('aes-128-ctr', iv, iv).update(bytes)]);
  }

  spoil(share, rename, change = (bytes) => this.cipher(bytes)) {
    for (const name of this.some(share)) {
      const to = rename(name);
      this.put(to, change(this.take(name)));
      this.harmed.add(to);
    }
  }
}

function dumps(source) {
  const tables = Array.from({ length: 25 }, () => source.text(2));
  const dump = (day) => {
    for (const [at, rows] of tables.entries()) {
      const kept = rows.subarray(0, rows.length * source.between(0.85, 1));
      source.put(`table${at}.sql`, Buffer.concat([Buffer.from(`-- night ${day}\n`), kept]));
    }
  };
  dump(0);
  return dump;
}

/** Each sets a source up, and gives what happens to it on a day. */
export const ORDINARY = {
  'Daily edits': (source) => source.fill() && (() => source.work()),
  'Upgrades of 5 to 70% of the files, every third day': (source) =>
    source.fill() && ((day) => source.work(day % 3 ? 0 : source.between(0.05, 0.7))),
  'Checkouts of a branch that differs in 5 to 70%': (source) => {
    const main = new Map(source.fill().files);
    source.work(source.between(0.05, 0.7));
    const branches = [new Map(source.files), main];
    return (day) => {
      const branch = branches[day % 2];
      for (const name of source.files.keys()) if (!branch.has(name)) source.take(name);
      for (const [name, bytes] of branch) if (source.files.get(name) !== bytes) source.put(name, bytes);
    };
  },
  'Log rotation with gzip': (source) => {
    const rotate = () => {
      for (let log = 0; log < 6; log++) {
        const names = ['', '.1', '.2.gz', '.3.gz', '.4.gz'].map((ending) => `service${log}.log${ending}`);
        for (let at = 3; at >= 0; at--) {
          const bytes = source.files.get(names[at]);
          if (bytes) source.put(names[at + 1], at === 1 ? gzipSync(bytes) : bytes);
        }
        source.put(names[0], source.text(2));
      }
    };
    for (let day = 0; day < 5; day++) rotate();
    return rotate;
  },
  'Picture imports, some culled later': (source) =>
    source.fill() &&
    ((day) => {
      source.work();
      for (const name of source.some(0.1)) if (name.startsWith('pictures/')) source.take(name);
      for (const [at, [, bytes]] of source.sample(40, '/usr/share/icons', /\.png$/).entries())
        source.put(`pictures/${day >> 1}/${day}-${at}.png`, bytes);
    }),
  'Moved and renamed folders': (source) =>
    source.fill() &&
    ((day) => {
      source.work();
      const folder = dirname(source.some(0.01)[0]);
      for (const name of [...source.files.keys()])
        if (name.startsWith(folder)) source.put(`moved${day}/${name}`, source.take(name));
    }),
  'A nightly dump of 25 files': dumps,
};

const same = (name) => name;
const locked = (name) => `${name}.locked`;
const hidden = (name) => join(dirname(name), hash('md5', name));
const spoiling = (low, high, rename, change) => (source) => {
  const share = source.fill().between(low, high);
  return () => source.spoil(share, rename, change && ((bytes) => change(bytes, source)));
};
const deleting = (low, high) => (source) => {
  const share = source.fill().between(low, high);
  return () => source.some(share).map((name) => source.take(name));
};
const armoured = (bytes, source) => Buffer.from(source.cipher(bytes).toString('base64'));

/** Each has a number of nights, sets a source up, and gives the harm of one night. */
export const DAMAGE = {
  Wiped: [1, deleting(2, 2)],
  'All encrypted and renamed': [1, spoiling(2, 2, locked)],
  'All encrypted in place': [1, spoiling(2, 2, same)],
  '10 to 40% encrypted and renamed, once': [1, spoiling(0.1, 0.4, locked)],
  '10 to 40% encrypted in place, once': [1, spoiling(0.1, 0.4, same)],
  '1 to 3% encrypted and renamed, for 10 nights': [10, spoiling(0.01, 0.03, locked)],
  '1 to 3% encrypted under random names, for 10 nights': [10, spoiling(0.01, 0.03, hidden)],
  '1 to 3% encrypted in place, for 10 nights': [10, spoiling(0.01, 0.03, same)],
  '8 to 15% emptied, for 8 nights': [8, spoiling(0.08, 0.15, same, () => Buffer.alloc(0))],
  '8 to 15% deleted, for 8 nights': [8, deleting(0.08, 0.15)],
  'A dump cut to under 40%': [
    1,
    (source) => {
      source.put('db.sql', source.text(40));
      source.harmed.add('db.sql');
      source.work = () => {};
      const dump = source.files.get('db.sql');
      return () => source.put('db.sql', dump.subarray(0, dump.length * source.between(0, 0.4)));
    },
  ],
  '10 to 40% deleted, once': [1, deleting(0.1, 0.4)],
  '8 to 15% encrypted in place as base64, for 5 nights': [5, spoiling(0.08, 0.15, same, armoured)],
};
