import { HoldfastError, isWindows, segmentsOf, toTreePath } from '@holdfast/system';

const MAX_LENGTH = 4096;
const MAX_ALTERNATIVES = 256;
const WILDCARD = /[*?]|\[[!^]?[^/][^\]/]*\]|\{[^{}]*,[^{}]*\}/u;
const BRACES = /\{([^{}]*,[^{}]*)\}/;

export interface Pattern {
  /** Whether it is tried on whole tree paths, and not on names. */
  wholePath: boolean;
  matches(text: string): boolean;
  /** Plain ASCII that every match holds, which lets SQLite discard most rows. */
  holding: string;
  /** Every match lies in a folder whose path starts with this. */
  prefix: string;
}

const refuse = (message: string): HoldfastError =>
  new HoldfastError('usage', message, "Give part of a name, or a glob such as '*.pdf'.");

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

function alternatives(glob: string): string[] {
  const all = [glob];
  for (let at = 0; at < all.length; ) {
    const one = all[at]!;
    const choices = BRACES.exec(one)?.[1]?.split(',');
    if (choices) all.splice(at, 1, ...choices.map((choice) => one.replace(BRACES, () => choice)));
    else at++;
    if (all.length > MAX_ALTERNATIVES) throw refuse(`A pattern may have at most ${MAX_ALTERNATIVES} alternatives.`);
  }
  return all;
}

/** Each run between two stars is taken where it first fits and never tried again, so no pattern can take long. */
function nameMatcher(glob: string, flags: string): RegExp {
  const runs = [''];
  for (const [token, not, members] of glob.matchAll(/\*+|\[([!^]?)(.[^\]]*)\]|./gsu)) {
    if (token[0] === '*') runs.push('');
    else if (members) runs.push(`${runs.pop()}[${not && '^'}${literally(members)}]`);
    else runs.push(runs.pop() + (token === '?' ? '.' : literally(token)));
  }
  const middle = runs.slice(1, -1).map((run, at) => `(?=(.*?${run}))\\${at + 1}`);
  try {
    return new RegExp(`^${runs[0]}${middle.join('')}${runs.length > 1 ? `.*${runs.at(-1)}` : ''}$`, flags);
  } catch {
    throw refuse(`A range in "${glob}" runs backwards.`);
  }
}

function pathMatcher(glob: string, flags: string): (path: string) => boolean {
  const parts = segmentsOf(glob.startsWith('/') ? glob : `/**/${glob}`);
  const steps = parts.map((part) => (part === '**' ? undefined : nameMatcher(part, flags)));
  return (path) => {
    const names = segmentsOf(path);
    // How many names the steps so far can have used up.
    let used = [0];
    for (const step of steps) {
      const least = used[0]!;
      used = step
        ? used.filter((at) => at < names.length && step.test(names[at]!)).map((at) => at + 1)
        : Array.from({ length: names.length + 1 - least }, (_, more) => least + more);
      if (used.length === 0) return false;
    }
    return used.includes(names.length);
  };
}

/** A pattern with no capital letter matches either case. One that only looks like a glob still finds itself. */
export function compilePattern(given: string): Pattern {
  if (given === '') throw refuse('The pattern is empty.');
  if (given.length > MAX_LENGTH) throw refuse(`A pattern may have at most ${MAX_LENGTH} characters.`);
  const flags = given === given.toLowerCase() ? 'isu' : 'su';
  let text = (isWindows ? given.replaceAll('\\', '/') : given).replace(/(?<=[^/])\/$/, '');
  if (/^(\.\.?\/|[a-z]:[\\/]|\\\\)/i.test(isWindows && /^\.\.?\\/.test(given) ? text : given)) text = toTreePath(given);
  const wholePath = text.includes('/');
  const plain = text.split(/\{.*\}/s).flatMap((part) => part.split(WILDCARD));
  const runs = (/\[.*\{|\{.*\[/s.test(text) ? [] : plain).flatMap((part) => part.split(/[^ -.0-~]/));
  // The last run is the likeliest to be rare: the first ones are often folders that hold everything.
  const holding = runs.findLast((run) => run.length > 2) ?? runs.findLast((run) => run !== '') ?? '';
  const substring = new RegExp(literally(text), flags);
  if (!WILDCARD.test(text)) return { wholePath, holding, prefix: '/', matches: (one) => substring.test(one) };
  const globs = alternatives(text).map((glob) => {
    if (wholePath) return pathMatcher(glob, flags);
    const matcher = nameMatcher(glob, flags);
    return (name: string) => matcher.test(name);
  });
  const head = text.slice(0, text.search(/[*?[{]/));
  const prefix = (text.startsWith('/') && flags === 'su' && head.slice(0, head.lastIndexOf('/'))) || '/';
  return { wholePath, holding, prefix, matches: (one) => globs.some((glob) => glob(one)) || substring.test(one) };
}
