// What the published package holds besides code and types: the recovery kit, and the licences of bundled libraries.
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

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
