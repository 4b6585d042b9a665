import { findEntry, type Repository, type Snapshot } from '@holdfast/repository';
import { isWithin, matcherFor, readingsOf, rulesAt } from '@holdfast/system';

type Test = (treePath: string, isFolder: boolean) => boolean;

/** Rules count from each source and each named PATH, and a whole path may be spelled out. */
function testFor(rules: readonly string[], anchors: readonly string[]): Test {
  let uses = 0;
  const build = () => anchors.map((anchor) => ({ anchor, matches: matcherFor(rulesAt(anchor, rules)) }));
  let matchers = build();
  return (path, isFolder) => {
    // Matchers remember every path that they have seen.
    if (++uses % 10_000 === 0) matchers = build();
    return matchers.some(
      ({ anchor, matches }) =>
        path !== anchor && isWithin(path, anchor) && matches(path.slice(anchor.length).replace(/^\//, ''), isFolder),
    );
  };
}

export interface Filter {
  excludes: Test;
  /** A folder that is not included is still searched for what is. */
  includes: Test;
}

export async function filterFor(
  repository: Repository,
  snapshot: Snapshot,
  { includes = [], excludes = [] }: { includes?: string[] | undefined; excludes?: string[] | undefined },
  anchors: readonly string[],
): Promise<Filter> {
  const read = (lines: string[], holds: (path: string) => boolean): string[] =>
    lines.flatMap((line) => readingsOf(line, anchors, holds));
  // The snapshot says which names exist, and not the disk. A first reading shows which to look up.
  const held = new Map<string, boolean>();
  read([...includes, ...excludes], (path) => Boolean(held.set(path, true)));
  for (const path of held.keys()) held.set(path, (await findEntry(repository, snapshot, path)) !== undefined);
  const test = (lines: string[]): Test =>
    testFor(
      read(lines, (path) => held.get(path) ?? false),
      anchors,
    );
  return {
    excludes: excludes.length > 0 ? test(excludes) : () => false,
    includes: includes.length > 0 ? test(includes) : () => true,
  };
}
