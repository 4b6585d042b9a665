import { crc32 } from 'node:zlib';
import {
  attempt,
  childPath,
  compareNames,
  decodeText,
  matcherFor,
  nestedRules,
  partsBeyond,
  rawNamesIn,
  reasonOf,
  segmentsOf,
  sourcePath,
  textOfLatin1,
} from '@holdfast/system';
import { isLeftOutOfCopy } from './detours.js';
import { listedGroups, namedGroups } from './named-databases.js';
import { readHead } from './open-source.js';
import type { PageJob, Place } from './place.js';
import type { Survey } from './survey.js';

export const IGNORE_FILE = '.holdfastignore';
export const MAX_IGNORE_BYTES = 1024 * 1024;
export const CACHE_TAG = 'CACHEDIR.TAG';
const CACHE_SIGNATURE = 'Signature: 8a477f597d28d172789f06886806bc55';
const MIN_PAGE = 512;
const MAX_PAGE = 4096;

export const isCacheTag = (head: Buffer | undefined): boolean =>
  head?.toString('latin1', 0, CACHE_SIGNATURE.length) === CACHE_SIGNATURE;

function headOf(survey: Survey, place: Place, name: string, length: number): Buffer | undefined {
  return attempt(() => readHead(survey.native(childPath(place.path, name)), length));
}

/** Nothing where there is no such file. Throws if it cannot be applied. */
export function readIgnoreFile(native: string): string | undefined {
  const bytes = readHead(native, MAX_IGNORE_BYTES + 1);
  if (bytes && bytes.length > MAX_IGNORE_BYTES) throw new Error('it is larger than 1 MiB');
  return bytes && decodeText(bytes);
}

function withIgnoreFile(survey: Survey, place: Place, source: string): Place {
  const path = childPath(place.path, IGNORE_FILE);
  try {
    const text = readIgnoreFile(survey.native(path));
    if (text === undefined) return place;
    const depth = segmentsOf(place.path).length - segmentsOf(source).length;
    const rules = [...place.rules, ...nestedRules(text, depth)];
    if (!survey.settings.listing) return { ...place, rules };
    const origins = new Map(place.origins);
    for (const line of text.split('\n'))
      for (const rule of nestedRules(line, depth)) origins.set(rule, `${line.trimEnd()} in ${sourcePath(path)}`);
    return { ...place, rules, origins };
  } catch (error) {
    survey.warn(path, `Its rules are not applied: ${reasonOf(error)}.`);
    return place;
  }
}

/** Cuts where a name's checksum says, so that a new file changes one page. A database stays with its side files. */
function intoPages(place: Place, names: string[], groups: Map<string, string[]>): PageJob[] {
  const pages: PageJob[] = [];
  let databases: string[][] = [];
  let start = 0;
  let lastSide = '';
  for (let at = 0; at < names.length; at++) {
    const name = names[at]!;
    const group = groups.get(name);
    if (group) {
      databases.push(group);
      if (compareNames(group.at(-1)!, lastSide) > 0) lastSide = group.at(-1)!;
    }
    const count = at + 1 - start;
    const mayCut =
      count >= MIN_PAGE && (count >= MAX_PAGE || crc32(name) % 512 === 0) && compareNames(name, lastSide) >= 0;
    if (mayCut || at === names.length - 1) {
      pages.push({ kind: 'page', place, names: names.slice(start, at + 1).join('/'), databases });
      databases = [];
      start = at + 1;
    }
  }
  return pages;
}

/** Only some of a folder's names. A database among them brings its side files. */
function namedPages(survey: Survey, place: Place, names: string[]): PageJob[] {
  const groups = survey.settings.sqlite ? namedGroups(survey, place.path, names) : new Map();
  return intoPages(place, [...new Set([...names, ...[...groups.values()].flat()])].sort(compareNames), groups);
}

/** Whether the rules leave out whatever a folder may hold, as `private/*` does. */
function wantsNothingIn({ path, source, rules }: Place): boolean {
  if (source === null || source === path) return false;
  const names = segmentsOf(path).slice(segmentsOf(source).length);
  const mayBringBack = (rule: string): boolean =>
    rule.startsWith('!') &&
    (!/\/[^/]/.test(rule) || partsBeyond(rule.replace(/^!\/?/, '').split('/'), names).length > 0);
  // No name is a zero byte, so only a rule for every name matches one.
  return !rules.some(mayBringBack) && matcherFor(rules)(`${names.join('/')}/\0`, false) !== undefined;
}

function namesIn(survey: Survey, folder: Place, known: string[] | undefined): string[] {
  try {
    // One character to a byte: nothing is lost, and the default order is the bytes'.
    return (known ?? rawNamesIn(survey.native(folder.path))).sort().map(textOfLatin1);
  } catch (error) {
    if (!wantsNothingIn(folder) || survey.ways.has(folder.path)) throw error;
    survey.leaveOut({ path: childPath(folder.path, '*'), rule: 'all that it holds is excluded' });
    return [];
  }
}

/** For each database server, a file that is in its data folder only until it shuts down, one that always is, and its preset. */
const SERVERS = [
  ['PostgreSQL', 'postmaster.pid', 'PG_VERSION', 'postgresql'],
  ['MariaDB or MySQL', 'ibtmp1', 'mysql', 'mariadb'],
] as const;

function noteRunningServer(survey: Survey, place: Place, names: readonly string[]): void {
  const [server, , , preset] =
    SERVERS.find(([, running, always]) => names.includes(running) && names.includes(always)) ?? [];
  if (!server || wantsNothingIn(place) || survey.native(place.path) !== sourcePath(place.path)) return;
  const message = `This is the data folder of a ${server} server that has not been shut down. Files copied while it runs may not make a working database, so back it up with a dump: give the job a [[jobs.NAME.dumps]] table with preset = "${preset}".`;
  survey.note(place.path, message);
}

/** A folder's names in byte order, as pages. Throws if it cannot be listed. `rawNames` spares the listing. */
export function listFolder(survey: Survey, folder: Place, rawNames?: string[]): PageJob[] {
  const ways = (): string[] => [...(survey.ways.get(folder.path) ?? [])];
  if (folder.source === null) return namedPages(survey, folder, ways());
  const names = namesIn(survey, folder, rawNames);
  if (names.length === 0 && isLeftOutOfCopy(survey.native(folder.path), sourcePath(folder.path)))
    survey.warn(
      folder.path,
      'Another file system or subvolume is here, which the copy lacks, so it is stored empty. Name it in read_from too.',
    );
  if (survey.settings.excludeCaches && names.includes(CACHE_TAG)) {
    const tag = headOf(survey, folder, CACHE_TAG, CACHE_SIGNATURE.length);
    // The tag is kept, so that the restored folder is still known for a cache. So is the way to any source inside.
    if (isCacheTag(tag)) {
      const kept = [CACHE_TAG, ...ways()];
      for (const name of names)
        if (!kept.includes(name)) survey.leaveOut({ path: childPath(folder.path, name), rule: CACHE_TAG });
      return namedPages(survey, { ...folder, source: null }, kept);
    }
  }
  const place = names.includes(IGNORE_FILE) ? withIgnoreFile(survey, folder, folder.source) : folder;
  noteRunningServer(survey, place, names);
  return intoPages(place, names, survey.settings.sqlite ? listedGroups(survey, place.path, names) : new Map());
}
