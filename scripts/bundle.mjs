// Bundles the compiled workspace into dist/, which is all that the published package holds.
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, constants } from 'node:zlib';
import esbuild from 'esbuild';
import { copyRecoveryKit, writeNotices } from './package-extras.mjs';
import { copyTypes } from './published-types.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

// With DEV=true in the environment, Ink would load React's developer tools and its own package.json, neither of which is here.
const withoutDevtools = {
  name: 'without-devtools',
  setup: ({ onLoad }) =>
    onLoad({ filter: /[\\/]ink[\\/]build[\\/](devtools|utils)\.js$/ }, () => ({
      contents: 'export const isDev = () => false;',
    })),
};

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
  plugins: [withoutDevtools],
  external: [...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }), '*.node', 'cpu-features'],
  define: {
    'process.env.NODE_ENV': '"production"',
    __dirname: 'import.meta.dirname',
    HOLDFAST_VERSION: JSON.stringify(manifest.version),
  },
  // Bundled CommonJS libraries expect `require`.
  banner: {
    js: "import{createRequire as __makeRequire}from'node:module';const require=__makeRequire(import.meta.url);",
  },
};

// A worker's module is one function, so that a thread which is used again can evaluate it anew. See `threads/serve.ts`.
const reloadable = {
  format: 'iife',
  splitting: false,
  define: { ...shared.define, 'import.meta.url': 'HOLDFAST_URL' },
  banner: {
    js: `${shared.banner.js}const HOLDFAST_URL=import.meta.url;(function HOLDFAST_LOAD(HOLDFAST_SETUP){`,
  },
  footer: { js: "})(require('node:worker_threads').workerData);" },
  // Only code that a worker never reaches loads anything later.
  plugins: [
    {
      name: 'without-later-imports',
      setup: ({ onResolve }) =>
        onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined)),
    },
  ],
};

const inputs = [];

/** esbuild makes a chunk for every `import()`, even one in code that it has dropped. Only those in use are written. */
async function build(options) {
  const { metafile, outputFiles } = await esbuild.build({ ...options, metafile: true, write: false });
  const used = new Set(options.entryPoints.map(({ out }) => `dist/${out}.js`));
  for (const path of used) {
    const { text } = outputFiles.find((file) => file.path === resolve(path));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    for (const other of Object.keys(metafile.outputs)) if (text.includes(`/${basename(other)}"`)) used.add(other);
  }
  inputs.push(...Object.keys(metafile.inputs));
}

/** One entry point for each source file in a folder, built from its compiled twin. */
function entries(workspace, folder, prefix) {
  const source = `${workspace}/src/${folder}`;
  return (existsSync(source) ? readdirSync(source) : [])
    .map((file) => basename(file, '.ts'))
    .map((name) => ({ in: `${workspace}/dist/${folder}/${name}.js`, out: prefix + name }));
}

rmSync('dist', { recursive: true, force: true });
const commands = entries('apps/cli', 'bin', '');
// The background process holds the whole engine, so it shares the commands' chunks.
const background = entries('packages/jobs', 'entry', 'entry/');
await build({
  ...shared,
  entryPoints: [...commands, ...background, { in: 'apps/library/dist/index.js', out: 'index' }],
});
// Threads and child processes get bundles of their own, so that each starts from few files.
for (const entry of entries('packages/core', 'entry', 'entry/'))
  await build({ ...shared, ...(entry.out.endsWith('-worker') && reloadable), entryPoints: [entry] });
for (const { out } of commands) chmodSync(`dist/${out}.js`, 0o755);

// The API's reference page must work with no internet. Compressed, Swagger UI is a fifth of the size.
const swaggerUi = 'apps/api/node_modules/swagger-ui-dist';
for (const notice of ['LICENSE', 'NOTICE', 'swagger-ui-bundle.js.LICENSE.txt'])
  cpSync(`${swaggerUi}/${notice}`, `dist/reference/${notice}`);
for (const asset of ['swagger-ui-bundle.js', 'swagger-ui.css']) {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
  writeFileSync(`dist/reference/${asset}.br`, brotliCompressSync(readFileSync(`${swaggerUi}/${asset}`), { params }));
}
cpSync('apps/web/dist/page', 'dist/page', { recursive: true });
inputs.push(...JSON.parse(readFileSync('apps/web/dist/inputs.json', 'utf8')));
copyTypes();
copyRecoveryKit();
writeNotices(inputs);
