import * as fs from 'node:fs';
import { join } from 'node:path';
import { exportSnapshot } from '@holdfast/archives';
import { selectSnapshot } from '@holdfast/repository';
import { describeTree, faulty, Sandbox, seededBytes, writeTree } from '@holdfast/testkit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connectTo, createBank, namesIn, RAISE, totalOf } from '../sqlite/programs.js';
import { draftsIn, MEDDLING } from './meddling.js';

const REPLACE = { inPlace: true, overwrite: true };
const text = (path) => fs.readFileSync(path, 'latin1').slice(0, 20);

async function backedUp(content) {
  const box = new Sandbox();
  writeTree(box.root, { 'source/file': content, other: 'other' });
  await box.backup({ compression: 'off' });
  return { box, file: join(box.source, 'file'), other: join(box.root, 'other') };
}

/** Holds back the end of a large file until its start is in a draft and `act` has had its turn. */
function midway(folder, act, after = 1) {
  let reads = 0;
  let done: Promise<unknown> | undefined;
  const written = () => {
    const [draft] = draftsIn(folder);
    expect(fs.statSync(draft).size).toBeGreaterThan(1e6);
    return draft;
  };
  return faulty((storage) => {
    storage.beforeCall = ({ range }) => {
      if (!(range?.length > 500_000) || ++reads <= after) return;
      done ??= vi.waitFor(written, { timeout: 60_000, interval: 5 }).then(act);
      return done;
    };
  }).options;
}

test.each(Object.keys(MEDDLING))('a draft that is %s does not take the real name', async (how) => {
  const { box, file, other } = await backedUp(seededBytes(1, 9e6));
  fs.writeFileSync(file, 'mine');
  const rig = midway(box.source, (draft) => MEDDLING[how](draft, other));
  const { warnings, files } = await box.restore('latest', REPLACE, rig);
  expect([text(file), text(other), files]).toEqual(['mine', 'other', 0]);
  expect(warnings).toMatchObject([{ path: file }]);
  expect(fs.readdirSync(box.source)).toEqual(['file']);
});

test.runIf(process.platform === 'linux')('not even a small new file is written under its real name', async () => {
  const { box, file } = await backedUp('small');
  fs.rmSync(file);
  const events = [];
  const watcher = fs.watch(box.source, (event, name) => events.push(`${event} ${name}`));
  onTestFinished(() => watcher.close());
  await box.restore('latest', { inPlace: true });
  fs.mkdirSync(join(box.source, 'end'));
  await vi.waitUntil(() => events.includes('rename end'), 60_000);
  expect(events.filter((event) => event.endsWith(' file'))).toEqual(['rename file']);
  expect([text(file), draftsIn(box.source)]).toEqual(['small', []]);
});

test('a draft that several threads read back is judged by all of it', async () => {
  const { box, file, other } = await backedUp(
    Buffer.concat([seededBytes(1, 9e6), Buffer.alloc(30e6), seededBytes(2, 9)]),
  );
  const before = describeTree(box.source);
  fs.writeFileSync(file, 'mine');
  const rig = midway(box.source, (draft) => MEDDLING['written to'](draft, other));
  expect((await box.restore('latest', { ...REPLACE, threads: 2 }, rig)).warnings).toMatchObject([{ path: file }]);
  expect(text(file)).toBe('mine');
  expect((await box.restore('latest', { ...REPLACE, threads: 2 })).warnings).toEqual([]);
  expect(describeTree(box.source)).toEqual(before);
});

test('a second restore that sweeps the draft away leaves the file right', async () => {
  const { box, file } = await backedUp(seededBytes(1, 9e6));
  fs.writeFileSync(file, 'mine');
  const second = vi.fn(() => box.restore('latest', { ...REPLACE, delete: true }));
  await box.restore('latest', REPLACE, midway(box.source, second));
  expect(second).toHaveBeenCalledOnce();
  expect(fs.readFileSync(file).equals(seededBytes(1, 9e6))).toBe(true);
});

test.each(['truncated', 'written to', 'swapped for a symbolic link'])(
  "a database's draft that is %s while it waits for its turn does not take the real name",
  async (how) => {
    const box = new Sandbox();
    const [first, second] = ['first', 'second'].map((name) => createBank(join(box.source, name), 'WAL'));
    await box.backup();
    fs.writeFileSync(first, 'ruined');
    await (await connectTo(second, RAISE)).crash();
    const onAction = ({ path }) => path === first && MEDDLING[how](draftsIn(box.source)[0], first);
    const { warnings } = await box.restore('latest', { ...REPLACE, onAction });
    expect(warnings).toEqual([{ path: second, message: expect.stringContaining('its draft') }]);
    expect([totalOf(first), totalOf(second), draftsIn(box.source)]).toEqual([10_000, 10_100, []]);
  },
);

test('--delete leaves a log that the same restore has set aside', async () => {
  const box = new Sandbox();
  const path = createBank(join(box.source, 'bank'), 'WAL');
  await box.backup();
  await (await connectTo(path, RAISE)).crash();
  fs.rmSync(path);
  await box.restore('latest', { inPlace: true, delete: true });
  expect(namesIn(box.source)).toEqual(['bank', expect.stringMatching(/^bank-wal\.old-/)]);
});

test.each(Object.keys(MEDDLING))("an export's draft that is %s does not take the real name", async (how) => {
  const { box, other } = await backedUp(seededBytes(1, 16e6 + 1));
  const output = join(box.root, 'out.tar');
  fs.writeFileSync(output, 'mine');
  const exported = box.open(
    (repository) =>
      exportSnapshot(repository, selectSnapshot(repository, 'latest'), { output, format: 'tar', overwrite: true }),
    midway(box.root, (draft) => MEDDLING[how](draft, other), 4),
  );
  await expect(exported).rejects.toThrow(/Cannot write .*out.tar: its draft/);
  expect([text(output), text(other), draftsIn(box.root)]).toEqual(['mine', 'other', []]);
});
