import { isWithin, matcherFor, rulesAt } from '@holdfast/system';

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

export function filterFor(
  rules: { includes?: string[] | undefined; excludes?: string[] | undefined },
  anchors: readonly string[],
): Filter {
  return {
    excludes: rules.excludes?.length ? testFor(rules.excludes, anchors) : () => false,
    includes: rules.includes?.length ? testFor(rules.includes, anchors) : () => true,
  };
}
