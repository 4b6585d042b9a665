import { hash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { backupAndRotate, forget } from '@holdfast/core';
import { encodeToc, IndexWriter, packKey } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import {
  BucketWitness,
  describeTree,
  faulty,
  LockingBucket,
  reused,
  seededBytes,
  settle,
  Witness,
  writeTree,
} from '@holdfast/testkit';
import { describe, expect, test } from 'vitest';

const FOLDERS = [...'0123456789abcdef'].map((digit) => `packs/${digit}/`);
const [ONCE, TWICE] = [FOLDERS, FOLDERS.flatMap((folder) => [folder, folder])];
const FILLERS = Array.from({ length: 4100 }, (_, at) => hash('sha256', String(at), 'hex'));

/** Indexes packs that hold nothing, and that no backup has a reason to read. */
async function fill(box: Witness, store: (key: string) => unknown) {
  await box.open(async (repository) => {
    const index = new IndexWriter(repository);
    for (const id of FILLERS) {
      store(packKey(id));
      await index.add({ id, size: 0, toc: encodeToc({ kind: 'data', level: 3, blocks: [] }) });
    }
    await index.flush();
    repository.catalog.packs.removeIndexFiles(repository.catalog.packs.indexFiles());
  });
  await box.open(() => {});
}

async function filled(extra = {}) {
  const box = new Witness();
  writeTree(box.source, { old: seededBytes(1, 20_000) });
  await settle();
  const { snapshot: first } = await box.take({}, extra);
  const [pack] = await box.packs('data');
  for (const folder of FOLDERS) mkdirSync(join(box.location, folder), { recursive: true });
  await fill(box, (key) => writeFileSync(join(box.location, key), ''));
  writeTree(box.source, { more: 'text' });
  return { box, first, pack, elsewhere: { folders: foldersUnder(join(box.root, 'other machine')) } };
}

const large = reused(filled);

function watching(arrange?) {
  const rig = faulty(arrange);
  const notices: string[] = [];
  const calls = (wanted) => rig.storage.calls.filter(({ op, key }) => op === wanted && key.startsWith('packs/'));
  return {
    rig,
    notices,
    options: { ...rig.options, onNotice: (message) => notices.push(message) },
    listed: () =>
      calls('list')
        .map(({ key }) => key)
        .sort(),
    read: () => calls('get').map(({ key }) => key),
  };
}

const once = (key: string, harm: () => unknown) => (storage) => {
  storage.beforeCall = (call) => {
    if (call.op !== 'put' || !call.key.startsWith(key)) return;
    storage.beforeCall = undefined;
    return harm();
  };
};

test('a backup that rotates nothing lists many packs once, all folders side by side, and reads none', async () => {
  const { box } = await large();
  let waiting = 0;
  let release: () => void;
  const together = new Promise<void>((resolve) => (release = resolve));
  const seen = watching((storage) => {
    storage.beforeCall = ({ op, key }) => {
      if (op !== 'list' || !key.startsWith('packs/')) return;
      if (++waiting === FOLDERS.length) release();
      return together;
    };
  });
  const job = { sources: [box.source], threads: 1, keep: { last: 5 } };
  const { snapshot } = await box.open((one) => backupAndRotate(one, job), { ...seen.options, forBackup: true });
  expect([seen.listed(), seen.read(), seen.notices]).toEqual([ONCE, [], []]);
  await box.expectRestores(snapshot, describeTree(box.source));
});

describe.each([
  ['deleted', (pack) => rmSync(pack)],
  ['cut short', (pack) => writeFileSync(pack, 'short')],
  ['overwritten', (pack) => writeFileSync(pack, seededBytes(9, statSync(pack).size))],
])('a pack that is %s', (_, harm) => {
  test.each(['before', 'during'])('%s a backup is stored again, and one snapshot is written', async (when) => {
    const { box, pack } = await large();
    if (when === 'before') harm(pack);
    const seen = watching(when === 'during' ? once('index/', () => harm(pack)) : undefined);
    const { snapshot } = await box.take({}, seen.options);
    expect(seen.notices).toEqual([expect.stringContaining('starts again')]);
    expect(await box.ids()).toHaveLength(2);
    await box.expectRestores(snapshot);
  });
});

test('a destination that drops every new pack gets no snapshot', async () => {
  const { box, first } = await large();
  const rig = faulty((storage) => {
    const put = storage.put.bind(storage);
    storage.put = async (key, ...rest) => (key.startsWith('packs/') ? undefined : put(key, ...rest));
  });
  await expect(box.take({}, rig.options)).rejects.toThrow('no snapshot was written');
  expect(await box.ids()).toEqual([first]);
});

test('standard input cannot be read again, so its backup lists first', async () => {
  const { box, pack } = await large();
  rmSync(pack);
  const seen = watching();
  const stdin = { name: 'piped', stream: Readable.from([seededBytes(1, 20_000)]) };
  expect((await box.backup({ sources: [], stdin }, seen.options)).bytesStored).toBeGreaterThan(20_000);
  expect([seen.listed(), seen.notices]).toEqual([TWICE, []]);
});

test('a lost index file is not taken for a prune', async () => {
  const { box } = await large();
  rmSync(box.objects('index').at(-1)!);
  const seen = watching();
  const { snapshot, bytesStored } = await box.take({}, seen.options);
  expect([seen.listed(), seen.notices]).toEqual([TWICE, []]);
  expect(bytesStored).toBeLessThan(5000);
  await box.expectRestores(snapshot);
});

test('a pack that one listing left out is found again by the next backup', async () => {
  const { box, pack } = await large();
  const aside = join(dirname(box.location), 'aside');
  renameSync(pack, aside);
  await box.open(() => {});
  renameSync(aside, pack);
  expect((await box.take()).bytesStored).toBeLessThan(5000);
  const seen = watching();
  await box.take({}, seen.options);
  expect(seen.listed()).toEqual(ONCE);
});

test("another machine's packs are relied on by its index, unless they have been written over since", async () => {
  const { box, elsewhere } = await large();
  const upload = async (seed: number) => {
    writeTree(box.source, { shared: seededBytes(seed, 50_000 * seed) });
    await box.take({ name: 'other' }, elsewhere);
  };
  await upload(2);
  const seen = watching();
  const { snapshot, bytesStored } = await box.take({}, seen.options);
  expect([seen.listed(), seen.notices]).toEqual([ONCE, []]);
  expect(seen.read()).not.toContain(packKey(basename(box.objects('packs')[0])));
  expect(bytesStored).toBeLessThan(5000);
  await box.expectRestores(snapshot);

  await upload(3);
  const [theirs] = box.objects('packs');
  writeFileSync(theirs, seededBytes(9, statSync(theirs).size));
  await box.expectRestores((await box.take()).snapshot);
});

test("another machine's prune costs no second listing, and what it removed is stored again", async () => {
  const { box, pack, elsewhere } = await large();
  writeTree(box.source, { passing: seededBytes(2, 50_000) });
  const before = new Set([...box.objects('index'), ...box.objects('packs')]);
  const { snapshot } = await box.take();
  // A real prune would take the fillers too.
  await box.open((repository) => forget(repository, [snapshot], { prune: false }), elsewhere);
  for (const path of [...box.objects('index'), ...box.objects('packs')]) if (!before.has(path)) rmSync(path);
  const seen = watching();
  const again = await box.take({}, seen.options);
  expect([seen.listed(), seen.notices]).toEqual([ONCE, []]);
  expect(seen.read()).not.toContain(packKey(basename(pack)));
  await box.expectRestores(again.snapshot);
});

test('a pack that is lost with its index file is still read from parity', async () => {
  const { box, first, pack } = await filled({ parity: 5 });
  const original = readFileSync(pack);
  rmSync(box.objects('index').at(-1)!);
  rmSync(pack);
  await box.expectRestores((await box.take()).snapshot);
  await box.expectRestores(first);
  const rebuilt = await box.open(({ parity }) => parity.rebuild(basename(pack)));
  expect(rebuilt.bytes.equals(original)).toBe(true);
});

test('with Object Lock, the few packs that are needed are asked for by name, and a hidden one is stored again', async () => {
  const bucket = await LockingBucket.start();
  const box = new BucketWitness(bucket.env);
  writeTree(box.source, { old: seededBytes(1, 20_000) });
  await settle();
  await box.take({ lock: '30d' });
  const { key } = bucket.current('packs/').find(({ data }) => data.length > 20_000);
  await fill(box, (filler) => bucket.add(filler, Buffer.alloc(0)));
  const prefixes: string[] = [];
  const seen = watching(({ versions }) => {
    const { list } = versions;
    versions.list = (prefix, options) => prefixes.push(prefix) && list(prefix, options);
  });
  await box.take({ lock: '30d' }, seen.options);
  expect(seen.listed()).toEqual(ONCE);
  expect(prefixes).toContain(key);
  expect(prefixes.filter((prefix) => /^packs\/(.\/)?$/.test(prefix))).toEqual([]);

  await box.open(({ storage }) => storage.delete(key));
  await box.expectRestores((await box.take({ lock: '30d' })).snapshot);
}, 120_000);
