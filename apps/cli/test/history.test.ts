import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { foldersUnder } from '@holdfast/system';
import { AS_ORDINARY_USER, reused, WarmSandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

const onLinux = process.platform === 'linux';

const withHistory = reused(async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { notes: 'one\n', '=cmd|x': 'a,"b"', 'old/bill.pdf': 'pdf' });
  const first = (await box.backup({ time: '2024-01-01T10:00Z' })).snapshot;
  fs.rmSync(join(box.source, 'old'), { recursive: true });
  writeTree(box.source, { notes: 'two\x1b[2J\n' });
  const second = (await box.backup({ time: '2024-01-02T10:00Z' })).snapshot;
  return { box, first, second };
});

test('every question has the same answer with the destination unplugged and no password', async () => {
  const { box, first, second } = await withHistory();
  const notes = join(box.source, 'notes');
  const questions = [
    [['find', '*.pdf', '--deleted'], [{ path: join(box.source, 'old/bill.pdf'), snapshots: [first] }]],
    [
      ['history', 'source/notes'],
      [
        { snapshot: first, size: 4 },
        { snapshot: second, size: 8 },
      ],
    ],
    [
      ['diff', 'latest~1', 'latest'],
      [{ path: notes, change: 'modified' }, { change: 'removed' }, { change: 'removed' }],
    ],
    [['diff', 'latest'], []],
    [['du', 'source'], { snapshot: second, size: 13, growth: 1 }],
    [['stats'], { snapshots: 2 }],
    [['snapshots'], [{ id: first }, { id: second }]],
    [
      ['ls', first, '-R'],
      [{}, { path: notes }, { type: 'dir' }, { size: 3 }],
    ],
    [
      ['sql', 'SELECT time, sum(size) AS n FROM files JOIN snapshots ON id = snapshot GROUP BY id ORDER BY time'],
      [{ time: '2024-01-01T10:00:00.000Z', n: 12 }, { n: 13 }],
    ],
  ];
  const answers = (extra: string[], env = {}) =>
    Promise.all(questions.map(async ([args]) => (await box.ok([...args, '--json', ...extra], { env })).json));
  const online = await answers([]);
  expect(online).toMatchObject(questions.map(([, answer]) => answer));
  fs.renameSync(box.location, `${box.location}-away`);
  expect(await answers(['--offline'], { HOLDFAST_PASSWORD: '' })).toEqual(online);
  box.loseCatalog();
  expect(await box.run(['find', 'x', '--offline'])).toMatchObject({
    code: 10,
    stderr: expect.stringContaining('no catalog'),
  });
});

test('offline, a snapshot that the catalog has not indexed is named as missing', async () => {
  const { box } = await withHistory();
  await box.backup({}, { folders: foldersUnder(join(box.root, 'other')) });
  await box.open(() => {});
  expect(await box.run(['find', 'notes', '--offline'])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('1 snapshot'),
  });
  expect((await box.ok(['catalog', 'rebuild', '--json'])).json).toMatchObject({ added: 3, damaged: [] });
  expect((await box.ok(['find', 'notes', '--offline', '--json'])).json[0].snapshots).toHaveLength(3);
});

test('bad input names its cause, and sql changes nothing', async () => {
  const { box } = await withHistory();
  const catalog = await box.open((repository) => repository.catalog.path);
  const before = fs.readFileSync(catalog);
  const cases = [
    [['history', 'source/nope'], 1, 'is in no snapshot'],
    [['du', '2024-13-45'], 2, 'not a valid date'],
    [['diff', '01/02/2024'], 2, '2024-02-01 or 2024-01-02'],
    [['sql', 'SELECT FROM'], 2, 'syntax error'],
    [['sql', 'SELECT 1; DELETE FROM packs'], 2, 'more than one statement'],
    [['sql', 'WITH x AS (SELECT 1) DELETE FROM packs RETURNING id'], 2, 'would write'],
    [['sql', "/* SELECT */ VACUUM INTO 'made.db'"], 2, 'not VACUUM'],
    [['sql', "ATTACH 'made.db' AS x"], 2, 'not ATTACH'],
    [['sql', 'PRAGMA query_only = 0'], 2, 'not PRAGMA'],
    [['sql', "SELECT load_extension('made')"], 2, 'not authorized'],
    [['sql', 'SELECT zeroblob(20000000)'], 2, '16 MiB'],
  ];
  const results = await Promise.all(cases.map(([args]) => box.run([...args, '--offline', '--json'])));
  expect(results.map(({ code, json }) => [code, json.error.message])).toEqual(
    cases.map(([, code, text]) => [code, expect.stringContaining(text)]),
  );
  expect(fs.existsSync(join(box.root, 'made.db'))).toBe(false);
  expect(fs.readFileSync(catalog).equals(before)).toBe(true);
});

test('sql keeps text as text and numbers exact, over many batches', async () => {
  const { box } = await withHistory();
  const sql = (...args: string[]) => box.ok(['sql', '--offline', ...args]);
  const query = `SELECT name, -size AS n, NULL AS n, 'a,"b"' AS q, 9007199254740993 AS big, x'00ff' AS b FROM versions WHERE name LIKE '=%'`;
  expect((await sql(query, '--csv')).stdout).toBe(`name,n,n,q,big,b\n'=cmd|x,-5,,"a,""b""",9007199254740993,00ff\n`);
  expect((await sql(query, '--json')).json).toEqual([
    { name: '=cmd|x', n: -5, 'n:1': null, q: 'a,"b"', big: '9007199254740993', b: '00ff' },
  ]);
  expect((await sql('SELECT char(27) AS c')).stdout).toBe('c\n\\x1b\n');
  const counting = 'WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 50000) SELECT n FROM c';
  expect((await sql(counting, '--csv')).stdout).toBe(
    `n\n${Array.from({ length: 50_000 }, (_, at) => at + 1).join('\n')}\n`,
  );
});

test.runIf(onLinux).each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('an endless query ends with the command, on %s', async (signal, code) => {
  const box = await new WarmSandbox().init();
  const { child, done } = box.start([
    'sql',
    'WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n FROM c) SELECT count(*) FROM c',
  ]);
  const read = (file: string) => (fs.existsSync(file) ? fs.readFileSync(file, 'latin1').trim() : '');
  const openFiles = (pid: string) =>
    fs.readdirSync(`/proc/${pid}/fd`).map((fd) => fs.statSync(`/proc/${pid}/fd/${fd}`, { throwIfNoEntry: false })?.ino);
  const catalog = await box.open((repository) => fs.statSync(repository.catalog.path).ino);
  let runner = '';
  while (!runner || !openFiles(runner).includes(catalog))
    runner = await sleep(20).then(() => read(`/proc/${child.pid}/task/${child.pid}/children`));
  child.kill(signal);
  expect((await done).code).toBe(code);
  await expect.poll(() => read(`/proc/${runner}/cmdline`), { timeout: 20_000 }).toBe('');
});

test.runIf(onLinux)('a patch is exact in a pipe, and escaped on a terminal', async () => {
  const { box } = await withHistory();
  const args = ['diff', 'latest~1', 'latest', '--patch'];
  expect((await box.ok(args)).stdout).toContain('-one\n+two\x1b[2J\n');
  const { stdout } = await box.ok(args, { prefix: ['sh', '-c', 'script -qec "$*" /dev/null', 'sh'] });
  expect(stdout).toContain('+two\\x1b[2J');
  expect(stdout).not.toContain('\x1b[2J');
});

test.runIf(onLinux)('what cannot be read on the disk is a warning, and is not called removed', async () => {
  const box = new WarmSandbox();
  writeTree(box.source, { 'shut/a': 'a', 'blind/b': 'b' });
  await box.backup();
  fs.chmodSync(join(box.source, 'shut'), 0);
  fs.chmodSync(join(box.source, 'blind'), 0o400);
  const { code, json, stderr } = await box.run(['diff', 'latest', '--json'], { prefix: AS_ORDINARY_USER });
  expect(code).toBe(3);
  expect(new Set(json.map(({ change }) => change))).toEqual(new Set(['metadata']));
  expect(stderr).toMatch(/blind\/b: Cannot examine.*shut: Cannot list/s);
});
