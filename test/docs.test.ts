import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import {
  CliSandbox,
  derivingOnce,
  describeTree,
  LockingBucket,
  PROGRAM,
  seededBytes,
  writeTree,
} from '@holdfast/testkit';
import { expect, test } from 'vitest';

const checkout = fileURLToPath(new URL('..', import.meta.url));
const read = (page) => fs.readFileSync(join(checkout, page), 'utf8');
/** The code blocks of a page, or of what comes before the heading `until`. */
const blocks = (page, language, until) =>
  [
    ...read(page)
      .split(`\n## ${until}\n`)[0]
      .matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs')),
  ].map(([, code]) => code);
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync(join(checkout, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the commands of everyday use and of recovery run as written', async () => {
  const box = new CliSandbox();
  const home = box.env.HOME;
  writeTree(home, {
    'Documents/notes.txt': 'my notes',
    'Pictures/cat.jpg': 'pixels',
    'bin/holdfast': { link: PROGRAM },
    'recover.mjs': { link: join(dirname(PROGRAM), 'recover.mjs') },
  });
  await box.open(() => {}, { location: join(home, 'backups') });
  const run = (page, until, state) => {
    const env = { ...box.env, PATH: `${home}/bin:${box.env.PATH}`, HOLDFAST_HOME: join(box.root, state) };
    return promisify(execFile)('bash', ['--norc', '-euo', 'pipefail', '-c', blocks(page, 'sh', until).join('')], {
      cwd: home,
      env,
    });
  };
  expect((await run('docs/usage.md', 'Mount snapshots as folders', 'old-machine')).stdout).toContain('my notes');
  await run('docs/recovery.md', 'Finding damage', 'new-machine');
  for (const copy of ['restored', `recovered${home}/Documents`, `recovered-by-hand${home}/Documents`]) {
    expect(fs.readFileSync(join(home, copy, 'notes.txt'), 'utf8')).toBe('my notes');
  }
});

test("the README's job comes back after the loss of the home folder, the drive's data and the bucket's objects", async () => {
  const box = new CliSandbox();
  const bucket = await LockingBucket.start();
  const home = box.env.HOME;
  const here = (text) => text.replaceAll('/mnt/usb/holdfast', box.location).replaceAll('s3://backups', 's3://bucket');
  const [setUp, recover, asNeeded] = blocks('README.md', 'sh').slice(-3).map(here);
  const derived = derivingOnce();
  const run = (script, more) => {
    const env = { ...bucket.env, ...derived, PATH: `${box.root}/bin:${box.env.PATH}`, HOME: home, ...more };
    return promisify(execFile)('bash', ['--norc', '-ec', script], { cwd: home, env });
  };
  const config = join(home, '.config/holdfast');
  writeTree(box.root, { 'bin/holdfast': { link: PROGRAM } });
  writeTree(home, { 'Documents/notes.txt': 'my notes', 'Documents/film': seededBytes(1, 300_000) });
  writeTree(config, { 'holdfast.toml': here(blocks('README.md', 'toml')[0]), password: 'on paper\n' });
  const before = describeTree(join(home, 'Documents'));
  // The lines after the first are about this machine's own scheduler.
  await run(setUp.split('\n')[0]);

  for (const folder of [home, `${box.location}/packs`, `${box.location}/parity`])
    fs.rmSync(folder, { recursive: true });
  fs.mkdirSync(home);
  bucket.wreck();
  const typed = { HOLDFAST_PASSWORD: 'on paper' };
  await expect(run(recover, typed)).rejects.toMatchObject({ code: 4 });
  await run(asNeeded, typed);
  expect(describeTree(join(home, 'Documents'))).toEqual(before);

  fs.renameSync(join(config, 'holdfast-recovered.toml'), join(config, 'holdfast.toml'));
  writeTree(config, { password: 'on paper\n' });
  expect((await run('holdfast run && holdfast check --read-data')).stdout).toMatch(/Locked until.*No damage found/s);
});

test("the README's script backs up through the package's exports", async () => {
  const box = await new CliSandbox().init();
  writeTree(box.root, {
    'Documents/a': 'x',
    'example.mjs': blocks('README.md', 'js')[0],
    'node_modules/holdfast': { link: checkout },
  });
  const { stdout } = await box.ok([], { program: 'example.mjs' });
  const [{ id }] = (await box.ok(['snapshots', '--json'])).json;
  expect(stdout).toContain(`Saved ${id} with 0 warnings.`);
});

test('every link between pages leads to one place, and the README lists every page', () => {
  const anchors = (page) =>
    [
      ...read(page)
        .replace(/```.*?```/gs, '')
        .matchAll(/^#+ (.*)/gm),
    ].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return (
          !fs.existsSync(join(checkout, target)) ||
          (anchor && anchors(target).filter((one) => one === anchor).length !== 1)
        );
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('the program cites no page that the package lacks', () => {
  const shipped = dirname(PROGRAM);
  const sources = ['apps', 'packages']
    .flatMap((top) => fs.readdirSync(join(checkout, top)).map((name) => join(top, name, 'src')))
    .filter((folder) => !folder.includes('testkit'))
    .flatMap((folder) => fs.readdirSync(join(checkout, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => /\.(tsx?|html)$/.test(file));
  const cited = sources.flatMap((file) => {
    const code = read(file).replace(/^\s*(\/\/|\/?\*).*/gm, '');
    return [...code.matchAll(/[\w/-]+\.md\b/g)].map(([page]) => ({ file, page }));
  });
  expect(cited.map(({ page }) => page)).toContain('format.md');
  expect(cited.filter(({ page }) => !fs.existsSync(join(shipped, page)))).toEqual([]);
});
