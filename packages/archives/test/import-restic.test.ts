import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { openSqlite } from '@holdfast/catalog';
import { check, rotate } from '@holdfast/core';
import { describeTree, filesUnder, removeFolder, seededBytes, sweepSize, writeTree } from '@holdfast/testkit';
import { describe, expect, test } from 'vitest';
import { isAtHand, MiB, OldSandbox } from './old-tools.js';

/** `.ci/run` names a current one too. */
const RESTICS = ['restic', ...(process.env.HOLDFAST_TEST_RESTIC ? [process.env.HOLDFAST_TEST_RESTIC] : [])];

const DAYS = sweepSize(5, 30);

const day = (number: number) => ['--time', `2024-03-${String(number).padStart(2, '0')} 01:00:00`];
const packsOf = (box: OldSandbox) => filesUnder(join(box.old, 'data')).map((name) => join(box.old, 'data', name));

describe.runIf(isAtHand('restic', 'rclone', 'setfacl', 'getfattr'))('import restic', () => {
  test.runIf(process.env.HOLDFAST_REQUIRE_SERVERS)('has a current restic to try', () => {
    expect(RESTICS).toHaveLength(2);
  });

  test.each(RESTICS)('restores what %s restores, and the next backup carries on from it', async (program) => {
    const box = new OldSandbox('restic', program);
    box.writeAwkwardSource();
    openSqlite(join(box.source, 'db')).exec('CREATE TABLE t AS SELECT randomblob(900000)').close();
    box.theirs(['backup', box.source, '--tag', 'one', '--tag', 'two', ...day(1)]);
    const changed = box.changeAwkwardSource();
    const first = await box.import();
    box.theirs(['backup', box.source, ...day(1)]);
    const before = describeTree(box.old);
    const second = await box.import();
    expect(second).toMatchObject({ alreadyThere: 1, bytesRead: changed, warnings: [], failed: [] });
    expect(describeTree(box.old)).toEqual(before);

    await box.expectSameRestore(first.imported[0]!);
    const restored = await box.expectSameRestore(second.imported[0]!);
    expect(describeTree(restored)).toEqual(describeTree(box.source));
    expect(statSync(join(restored, 'sparse')).blocks * 512).toBeLessThan(5 * MiB);

    const backup = await box.backup();
    expect(backup).toMatchObject({ name: first.imported[0]!.name, warnings: [] });
    expect(backup.bytesStored).toBeLessThan(100_000);
    const [one, two, ours] = await box.snapshots();
    expect(one).toMatchObject({ time: '2024-03-01T01:00:00.000+05:30', host: hostname(), tags: ['one', 'two'] });
    const { files, folders, bytes, sources } = ours!;
    expect(two).toMatchObject({ id: second.imported[0]!.snapshot, files, folders, bytes, sources });
    expect(ours).toMatchObject({ previousTime: two!.time, alarms: [] });
    expect((await box.open((repository) => check(repository, { threads: 1 }))).ok).toBe(true);
  });

  test(`reads only the changes of ${DAYS} snapshots, with two runs of restic`, async () => {
    const box = new OldSandbox('restic');
    const write = (at: number, seed: string) =>
      writeTree(box.source, { [`${at % 10}/${at}`]: seededBytes(`${at} ${seed}`, 1000) });
    for (let at = 0; at < 100; at++) write(at, 'first');
    for (let at = 1; at <= DAYS; at++) {
      write(at, 'changed');
      box.theirs(['backup', box.source, ...day(at)]);
    }
    const calls = join(box.root, 'calls');
    const result = await box.import({ program: box.wrapper(`echo >>${calls}; exec $TOOL "$@"`) });
    expect(result.imported.map(({ time }) => Number(time.slice(8, 10)))).toEqual([...Array(DAYS + 1).keys()].slice(1));
    expect(result.bytesRead).toBe((99 + DAYS) * 1000);
    expect(readFileSync(calls, 'utf8')).toBe('\n\n');
    expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
  });

  test('takes a subset, resumes, and adds nothing after a rotation or on a new machine', async () => {
    const box = new OldSandbox('restic');
    for (const at of [1, 2, 3, 4]) {
      writeTree(box.source, { file: `day ${at}` });
      box.theirs(['backup', box.source, ...day(at)]);
    }
    const days = ({ imported }: { imported: { time: string }[] }) => imported.map(({ time }) => Number(time[9]));
    expect(days(await box.import({ keep: { daily: 2 }, dryRun: true }))).toEqual([3, 4]);
    expect(() => statSync(box.location)).toThrow();
    const stopper = new AbortController();
    const onProgress = ({ phase }: { phase: string }) => phase === 'importing 2 of 2' && stopper.abort();
    await expect(box.import({ keep: { daily: 2 }, signal: stopper.signal, onProgress })).rejects.toThrow(/Interrupted/);
    const resumed = await box.import({ keep: { daily: 2 } });
    expect([days(resumed), resumed.alreadyThere, resumed.notChosen]).toEqual([[4], 1, 2]);
    expect(days(await box.import())).toEqual([1, 2]);

    await box.open((repository) => rotate(repository, { keep: { last: 1 } }));
    removeFolder(box.home);
    box.theirs(['tag', '--add', 'changes every id']);
    expect(await box.import()).toMatchObject({ imported: [], alreadyThere: 1, removedSince: 3 });
    expect(days(await box.import({ again: true }))).toEqual([1, 2, 3]);
  });

  test('puts relative sources, streams and other hosts in the sets that their backups would join', async () => {
    const box = new OldSandbox('restic');
    writeTree(box.source, { 'a/a/inner': 'inner', 'a/file': 'a', 'b/c/file': 'c', 'x/c/file': 'other c' });
    const [a, c] = [join(box.source, 'a'), join(box.source, 'b/c')];
    const dump = seededBytes('dump', 3 * MiB);
    box.theirs(['backup', '.', ...day(1)], { cwd: a });
    box.theirs(['backup', '../b/c', a, ...day(2)], { cwd: a });
    box.theirs(['backup', '--stdin', '--stdin-filename', 'all.sql', ...day(3)], { input: dump });
    box.theirs(['backup', 'a', '--host', 'other', ...day(4)], { cwd: box.source });
    box.theirs(['backup', a, ...day(5)]);
    await expect(box.import({ name: 'all' })).rejects.toThrow(/side by side/);
    const { imported } = await box.import({ sets: [{ name: 'job', host: 'other', sources: [a] }] });

    const backups = [
      await box.backup({ sources: [a] }),
      await box.backup({ sources: [a, c] }),
      await box.backup({ sources: [], stdin: { name: 'all.sql', stream: [dump] as never } }),
    ];
    const names = backups.map(({ name }) => name);
    expect(imported.map(({ name }) => name)).toEqual([...names, 'job', names[0]]);
    for (const { warnings, bytesStored } of backups) expect([warnings, bytesStored < 10_000]).toEqual([[], true]);
    for (const [at, path] of [
      [0, a],
      [1, a],
      [1, c],
      [3, a],
    ] as const) {
      const { folder } = await box.restore(imported[at]!.snapshot!, { paths: [path] });
      expect(describeTree(folder, { metadata: false })).toEqual(describeTree(path, { metadata: false }));
    }
  });

  test("finds the repository by restic's variables, and says what the job's own rules would remove", async () => {
    const box = await new OldSandbox('restic').init();
    writeTree(box.source, { file: 'text' });
    for (const at of [1, 2, 3]) box.theirs(['backup', box.source, ...day(at)]);
    const job = (name: string, repository: string) =>
      `[jobs.${name}]\nrepository = '${repository}'\nsources = ['${box.source}']\nkeep = { last = 1 }\n`;
    writeTree(box.root, {
      address: `${box.old}\n`,
      'jobs.toml': job('away', '/elsewhere') + job('here', box.location),
    });
    await expect(box.import({ from: undefined })).rejects.toMatchObject({ code: 'usage' });
    const env = { ...box.env, RESTIC_REPOSITORY_FILE: join(box.root, 'address') };
    const sets = [{ name: 'here', host: hostname(), sources: [box.source], keep: { last: 1 } }];
    const preview = (options: object) => box.import({ from: undefined, env, sets, dryRun: true, ...options });
    expect((await preview({})).dueForRotation).toEqual([{ name: 'here', count: 2 }]);
    expect((await preview({ name: 'apart' })).dueForRotation).toEqual([]);

    const args = ['import', 'restic', '--json', '--config', join(box.root, 'jobs.toml'), '--repo', box.location];
    const { json, stderr } = await box.ok([...args, '--', '--no-cache'], {
      env: { RESTIC_REPOSITORY: box.old, HOLDFAST_REPO: '' },
    });
    expect(json.dueForRotation).toEqual([{ name: 'here', count: 2 }]);
    expect(stderr).toMatch(/set here .* will remove 2 of these snapshots/);
  });

  test('chooses a snapshot over its rewritten twin in whichever order they are listed, and by a whole id', async () => {
    const box = new OldSandbox('restic');
    writeTree(box.source, { file: 'text' });
    box.theirs(['backup', box.source]);
    const [whole] = JSON.parse(box.theirs(['snapshots', '--json']));
    const twin = { ...whole, id: 'f'.repeat(64), tags: ['rewrite'] };
    const program = box.wrapper(`case "$*" in *snapshots*) cat ${box.root}/list;; *) exec $TOOL "$@";; esac`);
    for (const [list, options] of [
      [[whole, twin], { keep: { daily: 1 } }],
      [[twin, whole], { keep: { daily: 1 }, match: [`${box.source}/`] }],
      [[twin, whole], { match: [whole.id] }],
    ] as const) {
      writeTree(box.root, { list: JSON.stringify(list) });
      const { imported } = await box.import({ ...options, program, dryRun: true });
      expect(imported).toMatchObject([{ original: whole.short_id }]);
    }
  });

  test('gives a snapshot from Windows its drive', async () => {
    const box = new OldSandbox('restic');
    writeTree(box.source, { 'c/Users/sam/file': 'text' });
    box.theirs(['backup', 'c/Users/sam', '--host', 'pc'], { cwd: box.source });
    const program = box.wrapper(`$TOOL "$@" | sed 's|"paths":[^]]*|"paths":["c:\\\\\\\\Users\\\\\\\\sam"|'`);
    const { imported } = await box.import({ program });
    expect(imported[0]).toMatchObject({ name: 'pc:C:\\Users\\sam', files: 1 });
    expect((await box.snapshots())[0]).toMatchObject({ platform: 'win32', sources: ['/C/Users/sam'] });
  });

  test('names damage in every run, and completes the snapshot once it is mended', async () => {
    const box = new OldSandbox('restic');
    writeTree(box.source, { 'folder/big': seededBytes('big', 300_000) });
    box.theirs(['backup', box.source, ...day(1)]);
    writeTree(box.source, { small: 'sound' });
    box.theirs(['backup', box.source, ...day(2)]);
    const pack = packsOf(box).find((path) => statSync(path).size > 300_000)!;
    const sound = readFileSync(pack);
    rmSync(pack);
    writeFileSync(pack, Buffer.from(sound).fill(0, 5000, 5004));
    await box.init();

    const { code, stderr, json } = await box.run(['import', 'restic', box.old, '--json']);
    expect([code, json.imported.map(({ files }) => files)]).toEqual([3, [0, 1]]);
    expect(stderr).toMatch(/folder\/big: Left out: restic's pack \w+ is damaged.*Keep the old repository/s);
    rmSync(pack);
    const again = await box.import();
    expect([again.imported, again.warnings.length]).toEqual([[], 2]);
    expect(again.warnings[0]!.message).toMatch(/is missing/);

    writeFileSync(pack, sound);
    expect(await box.import()).toMatchObject({ imported: [{ files: 1 }, { files: 2 }], warnings: [] });
    expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));

    const hidden = box.wrapper(`case "$*" in *snapshots*) echo '[]';; *) exec $TOOL "$@";; esac`);
    const unreadable = await box.run(['import', 'restic', box.old, '--program', hidden]);
    expect([unreadable.code, unreadable.stderr]).toEqual([1, expect.stringContaining('2 snapshots could not be')]);
  });

  test('fetches packs through restic from elsewhere, and takes nothing from one that fails', async () => {
    const box = new OldSandbox('restic');
    writeTree(box.source, { one: seededBytes(1, 100_000), 'two/three': 'three' });
    box.theirs(['backup', box.source]);
    const from = `rclone:${box.old}`;
    const local = (rest: string) =>
      box.wrapper(`export RESTIC_REPOSITORY=${box.old}\ncase "$*" in ${rest};; *) exec $TOOL "$@";; esac`);
    for (const fault of ['kill -9 $$', '$TOOL "$@" | head -c $(($$ % 100))']) {
      const result = await box.import({ from, program: local(`*'cat pack'*) ${fault}`) });
      expect([result.imported, result.failed.length]).toEqual([[], 1]);
    }
    expect(await box.import({ from })).toMatchObject({ imported: [{ files: 2 }], failed: [] });
    expect(describeTree((await box.restore()).folder)).toEqual(describeTree(box.source));
  });

  test('creates nothing until the old repository is open', async () => {
    const box = new OldSandbox('restic');
    await expect(box.import()).rejects.toThrow(/no finished snapshot/);
    writeTree(box.source, { file: 'text' });
    box.theirs(['backup', box.source]);
    const env = { ...box.env, RESTIC_PASSWORD: undefined };
    await expect(box.import({ env })).rejects.toMatchObject({ code: 'wrong-password' });
    await expect(box.import({ password: 'wrong' })).rejects.toMatchObject({ code: 'wrong-password' });
    await expect(box.import({ program: 'no-such-restic' })).rejects.toThrow(/not installed/);
    await expect(box.import({ match: ['nobody'] })).rejects.toThrow(/No snapshot matches/);
    renameSync(box.old, `${box.old}-moved`);
    await expect(box.import()).rejects.toMatchObject({ code: 'not-found' });
    expect(() => statSync(box.location)).toThrow();
    const asked = { env, from: `${box.old}-moved`, match: ['*/sou*e'], askPassword: async () => 'old secret' };
    expect((await box.import(asked)).imported).toHaveLength(1);
  });
});
