// What the published package holds besides code: types, the recovery kit, and the licences of bundled libraries.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Copies the declarations that core's index reaches, pointing imports of workspace packages at their copies. */
export function copyTypes(file = 'core/index.d.ts', done = new Set()) {
  if (done.has(file)) return;
  done.add(file);
  const [name, ...rest] = file.split('/');
  // Only the catalog's insides mention the SQLite driver, so users need not install its types.
  const source = readFileSync(posix.join('packages', name, 'dist', ...rest), 'utf8').replace(
    /^import .*'better-sqlite3'/m,
    '// @ts-ignore\n$&',
  );
  const text = source.replace(/(from |import\()['"]([^'"]+)['"]/g, (whole, lead, specifier) => {
    if (specifier.startsWith('node:') || specifier === 'better-sqlite3') return whole;
    const workspace = /^@holdfast\/(\w+)$/.exec(specifier)?.[1];
    if (!workspace && !specifier.startsWith('.')) throw new Error(`${file} exposes the types of ${specifier}.`);
    const target = workspace ? `${workspace}/index.js` : posix.join(posix.dirname(file), specifier);
    copyTypes(target.replace(/\.js$/, '.d.ts'), done);
    return `${lead}'./${posix.relative(posix.dirname(file), target)}'`;
  });
  mkdirSync(posix.join('dist/types', posix.dirname(file)), { recursive: true });
  writeFileSync(posix.join('dist/types', file), text);
}

export function copyRecoveryKit() {
  copyFileSync('recovery/recover.mjs', 'dist/recover.mjs');
  copyFileSync('docs/format.md', 'dist/format.md');
}

/** `inputs` are the paths of all files that went into the bundles. */
export function writeNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const byText = new Map();
  for (const folder of [...folders].filter((one) => existsSync(`${one}/package.json`)).sort()) {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text =
      files.map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim()).join('\n\n') || `Licence: ${license}`;
    byText.set(text, [...(byText.get(text) ?? []), `${name} ${version}`]);
  }
  const sections = [...byText].map(([text, names]) => `${'='.repeat(72)}\n${names.join('\n')}\n\n${text}\n`);
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', `Holdfast bundles these libraries.\n\n${sections.join('\n')}`);
}
