// Installs and builds whatever is missing or stale, so that `npm start`, `npm test` and `npm pack` work on a fresh clone
// with only Node and npm. All that it prints goes to standard error.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : '');
/** Packing needs the build, but not the native modules, which take minutes to compile. */
const packing = process.argv.includes('--pack');

function pnpm(...args) {
  const { packageManager } = JSON.parse(read('package.json'));
  const env = { ...process.env, CI: 'true', JOBS: process.env.JOBS ?? 'max', TURBO_TELEMETRY_DISABLED: '1' };
  // These describe the npm command that called us, and would mislead the ones that we call.
  for (const name of ['global', 'dry_run', 'force', 'json', 'omit', 'ignore_scripts']) delete env[`npm_config_${name}`];
  const options = { cwd: root, env, stdio: ['ignore', 2, 2], shell: true };
  if (spawnSync(['npx', '--yes', packageManager, ...args].join(' '), options).status === 0) return;
  console.error(
    `Set-up failed at "pnpm ${args.join(' ')}". On Node 20, native modules need python3, make and a C++ compiler.`,
  );
  process.exit(1);
}

function install() {
  const stamp = 'node_modules/.holdfast-installed';
  const wanted = createHash('sha256').update(read('pnpm-lock.yaml')).digest('hex');
  if (read(stamp) !== wanted) {
    pnpm('install', '--frozen-lockfile', ...(packing ? ['--ignore-scripts'] : []));
    writeFileSync(join(root, stamp), wanted);
  }
  const probe = () =>
    spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"], { cwd: root }).status === 0;
  if (!packing && !probe()) pnpm('rebuild', '--recursive');
}

function newestInput() {
  const sources = ['apps', 'packages'].flatMap((group) =>
    readdirSync(join(root, group)).map((name) => join(group, name, 'src')),
  );
  const folders = [...sources, 'scripts', 'recovery']
    .map((folder) => join(root, folder))
    .filter((folder) => existsSync(folder));
  const files = folders.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));
  const others = ['package.json', 'pnpm-lock.yaml', 'docs/format.md'].map((name) => join(root, name));
  return Math.max(...[...files, ...others].map((path) => statSync(path).mtimeMs));
}

// pnpm runs `prepare` after each install, and that install may be ours.
if (!(packing && process.env.npm_config_user_agent?.startsWith('pnpm'))) {
  install();
  // The notices are the last thing that a build writes.
  const built = statSync(join(root, 'dist/THIRD-PARTY-NOTICES.txt'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (built < newestInput()) pnpm('run', 'build');
}
