// Fails if folders of a package import each other, directly or by a detour, or if a package has too many folders.
// Imports of types count too. Biome holds the floors, and the circles among files.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const MAX_FOLDERS = 12;
const IMPORT = /(?:from |import ?\(?)'(\.[^']+)'/g;

/** The two neighbours, files or folders, that an import leads from and to. A folder ends with a slash. */
function neighbours(from, to) {
  const [a, b] = [from, to].map((path) => path.replace(/\.[jt]sx?$/, '').split(/(?<=\/)/));
  const depth = a.findIndex((part, at) => part !== b[at]) + 1;
  return [a, b].map((parts) => parts.slice(0, depth).join(''));
}

/** For each file or folder, the neighbours that it imports, each with one of the imports. */
function importsIn(source) {
  const graph = new Map();
  const files = readdirSync(source, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  for (const file of files.map((name) => `${source}/${name.replaceAll('\\', '/')}`)) {
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      const [from, to] = neighbours(file, posix.join(posix.dirname(file), specifier));
      graph.set(from, (graph.get(from) ?? new Map()).set(to, `${file} imports ${specifier}`));
    }
  }
  return graph;
}

/** The imports of the shortest way that leads from a folder back to it. */
function circleThrough(graph, folder) {
  const ways = new Map([[folder, []]]);
  for (const [node, way] of ways) {
    for (const [next, line] of graph.get(node) ?? []) {
      if (next === folder) return [...way, line];
      if (!ways.has(next)) ways.set(next, [...way, line]);
    }
  }
}

const faults = [];
for (const source of ['apps', 'packages'].flatMap((group) =>
  readdirSync(group).map((name) => `${group}/${name}/src`),
)) {
  const { length } = readdirSync(source, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  if (length > MAX_FOLDERS) faults.push(`${source} has ${length} folders. Group them, or split the package.`);
  const graph = importsIn(source);
  for (const folder of [...graph.keys()].filter((node) => node.endsWith('/'))) {
    const circle = circleThrough(graph, folder);
    if (circle) faults.push([`${folder} is part of a circle:`, ...circle].join('\n  '));
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
