// Gathers the declarations that the public entry reaches into dist/types, without what is marked `@internal`.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

const INTERNAL = /^( *)\/\*\* @internal.*\*\/\n\1\S.*\n(?:\1[ }].*\n)*/gm;
const NAMED = /^(import|export) (type )?\{([^}]*)\} from '([^']+)';\n/gm;
/** A destructured parameter. It may name members that are internal, and so are not published. */
const PATTERN = /(?<=\(|, )\{(?:[^{};\n]|\{[^{};\n]*\})*\}(?=\??: )/g;

/** `file` is a package's name, and then a path within its build. */
const read = (file) =>
  readFileSync(`${file.startsWith('library/') ? 'apps' : 'packages'}/${file.replace('/', '/dist/')}`, 'utf8');

/** The file that defines a name. Going through a package's index would publish the whole package. */
function definedIn(file, specifier, name) {
  if (specifier.startsWith('.')) return posix.join(posix.dirname(file), specifier);
  const workspace = /^@holdfast\/(\w+)$/.exec(specifier)?.[1];
  if (!workspace) throw new Error(`${file} exposes the types of ${specifier}.`);
  const exports = [...read(`${workspace}/index.d.ts`).matchAll(NAMED)];
  return posix.join(workspace, exports.find((line) => line[3].split(/\W+/).includes(name))[4]);
}

export function copyTypes(file = 'library/index.d.ts', done = new Set()) {
  if (done.has(file)) return;
  done.add(file);
  const follow = (specifier, name) => {
    if (specifier.startsWith('node:')) return specifier;
    const target = definedIn(file, specifier, name);
    copyTypes(target.replace(/\.js$/, '.d.ts'), done);
    return `./${posix.relative(posix.dirname(file), target)}`;
  };
  let patterns = 0;
  const source = read(file)
    .replace(INTERNAL, '')
    .replace(PATTERN, () => `arg${++patterns}`);
  const words = new Set(
    source
      .replace(NAMED, '')
      .replace(/\/\*.*?\*\//gs, '')
      .split(/\W+/),
  );
  const text = source
    .replace(NAMED, (_, verb, type = '', list, specifier) =>
      list
        .split(',')
        .map((item) => item.trim())
        .filter((item) => item && (verb === 'export' || words.has(item.split(' ').at(-1))))
        .map((item) => `${verb} ${type}{ ${item} } from '${follow(specifier, /^(?:type )?(\w+)/.exec(item)[1])}';\n`)
        .join(''),
    )
    .replace(/^export \* from '(.+)'/gm, (_, specifier) => `export * from '${follow(specifier)}'`)
    .replace(/import\(['"](.+?)['"]\)\.(\w+)/g, (_, specifier, name) => `import('${follow(specifier, name)}').${name}`)
    // Only the catalog's insides mention the SQLite driver, so users need not install its types.
    .replace(/^import .*'better-sqlite3'/m, '// @ts-ignore\n$&');
  mkdirSync(posix.join('dist/types', posix.dirname(file)), { recursive: true });
  writeFileSync(posix.join('dist/types', file), text);
}
