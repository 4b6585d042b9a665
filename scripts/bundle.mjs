// Bundles the compiled workspace into dist/, which is all that the published package holds.
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const shared = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  minify: true,
  keepNames: false,
  splitting: true,
  // A CommonJS library loses its named exports behind a split `import()`, so ES builds go first.
  mainFields: ['module', 'main'],
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  logLevel: 'warning',
  external: [...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }), '*.node', 'cpu-features'],
  define: {
    'process.env.NODE_ENV': '"production"',
    __dirname: 'import.meta.dirname',
    HOLDFAST_VERSION: JSON.stringify(manifest.version),
  },
  // Bundled CommonJS libraries expect `require`.
  banner: { js: "import{createRequire as __require}from'node:module';const require=__require(import.meta.url);" },
};

/** One entry point for each source file in a folder, built from its compiled twin. */
function entries(workspace, folder, prefix) {
  const source = `${workspace}/src/${folder}`;
  return (existsSync(source) ? readdirSync(source) : [])
    .map((file) => basename(file, '.ts'))
    .map((name) => ({ in: `${workspace}/dist/${folder}/${name}.js`, out: prefix + name }));
}

rmSync('dist', { recursive: true, force: true });
const commands = entries('apps/cli', 'bin', '');
await build({ ...shared, entryPoints: [...commands, { in: 'packages/core/dist/index.js', out: 'index' }] });
// Threads and child processes get bundles of their own, so that each starts from few files.
for (const entry of entries('packages/core', 'entry', 'entry/')) await build({ ...shared, entryPoints: [entry] });
for (const { out } of commands) chmodSync(`dist/${out}.js`, 0o755);
