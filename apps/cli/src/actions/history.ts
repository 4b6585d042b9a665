import { diskUsage, type FoundFile, fileHistory, findFiles, repositoryStats } from '@holdfast/core';
import { isSelector, selectSnapshot, shortId } from '@holdfast/repository';
import { type CatalogFlags, withHistory, withView } from '../catalog-access.js';
import { Exit } from '../exit-codes.js';
import { withOwnCommand } from '../output/own-command.js';
import { table } from '../output/table.js';
import { counted, formatBytes, formatNumber, formatTime } from '../output/text.js';
import type { Session } from '../session.js';

const PAGE = 2000;
const SHOWN_ENTRIES = 40;
const SHOWN_SNAPSHOTS = 10;

const slash = (type: string): string => (type === 'dir' ? '/' : '');

function foundLine({ snapshot, time, size, deleted, path, type }: FoundFile): string {
  const where = `${shortId(snapshot)}  ${formatTime(time)}  ${formatBytes(size).padStart(9)}`;
  return `${where}  ${deleted ? 'deleted' : '       '}  ${path}${slash(type)}`;
}

export function findAction(
  session: Session,
  [pattern]: string[],
  flags: CatalogFlags & { deleted?: boolean; limit?: number },
): Promise<number> {
  const { deleted, name, host, limit = Number.POSITIVE_INFINITY } = flags;
  return withHistory(session, flags, async (view) => {
    let count = 0;
    let after: string | undefined;
    function* all(): Generator<FoundFile> {
      do {
        session.signal.throwIfAborted();
        const page = findFiles(view, {
          pattern: pattern!,
          deleted,
          name,
          host,
          after,
          limit: Math.min(PAGE, limit - count),
        });
        count += page.files.length;
        after = page.next ?? undefined;
        yield* page.files;
      } while (after !== undefined && count < limit);
    }
    await session.out.list(all(), foundLine);
    if (flags.quiet || flags.json) return;
    if (count === 0) session.out.notice(`Nothing${deleted ? ' deleted' : ''} matches "${pattern}".`);
    else if (count === limit && after !== undefined) session.out.notice('There are more: raise --limit to see them.');
  });
}

export function historyAction(session: Session, [path]: string[], flags: CatalogFlags): Promise<number> {
  return withHistory(session, flags, (view) => {
    const versions = fileHistory(view, path!, { name: flags.name, host: flags.host });
    return session.out.result(versions, () => [
      ...table(
        ['Snapshot', 'Time', '>Size', 'Modified', '>Snapshots', ''],
        versions.map(({ snapshot, time, size, mtime, snapshots, current, target }) => [
          shortId(snapshot),
          formatTime(time),
          formatBytes(size),
          formatTime(mtime),
          formatNumber(snapshots.length),
          [...(current ? ['current'] : []), ...(target === undefined ? [] : [`-> ${target}`])].join(' '),
        ]),
      ),
      ...(versions.some(({ current }) => current) ? [] : ['It is gone from the newest snapshot.']),
    ]);
  });
}

const signedBytes = (bytes: number): string => (bytes === 0 ? '' : `${bytes > 0 ? '+' : ''}${formatBytes(bytes)}`);

export function duAction(
  session: Session,
  args: string[],
  flags: CatalogFlags & { sort: 'size' | 'growth' | 'changed'; limit?: number },
): Promise<number> {
  const [selector = 'latest', path] = args.length === 1 && !isSelector(args[0]!) ? ['latest', args[0]] : args;
  const { name, host, sort, limit = flags.json ? Number.MAX_SAFE_INTEGER : SHOWN_ENTRIES } = flags;
  const answer: Parameters<typeof withHistory>[2] = async (view) => {
    const snapshot = selectSnapshot(view, selector, { name, host, paths: path === undefined ? [] : [path] });
    const usage = diskUsage(view, snapshot, { path, sort, limit });
    const rows = (): string[][] =>
      [...usage.entries, { ...usage, name: 'in all', type: '' }].map((entry) => [
        formatBytes(entry.size),
        formatNumber(entry.files),
        signedBytes(entry.growth),
        entry.changed > 0 ? formatBytes(entry.changed) : '',
        entry.name + slash(entry.type),
      ]);
    const against = usage.previous ? `against ${shortId(usage.previous)}` : 'the first of its set';
    await session.out.result(usage, () => [
      `${usage.path} in snapshot ${shortId(snapshot.id)} (${formatTime(snapshot.time)}), ${against}`,
      ...table(['>Size', '>Files', '>Growth', '>Changed', 'Name'], rows()),
      ...(usage.more > 0 ? [`${counted(usage.more, 'entry is', 'entries are')} not shown: raise --limit.`] : []),
    ]);
    return snapshot.passedOver ? Exit.warnings : Exit.done;
  };
  return withHistory(session, flags, answer, { named: true });
}

export function statsAction(session: Session, _args: string[], flags: CatalogFlags): Promise<void> {
  return withView(session, flags, (view) => {
    const stats = repositoryStats(view, { name: flags.name });
    const { bytes, savedBytes, sets } = stats;
    const growth = flags.verbose ? stats.growth : stats.growth.slice(-SHOWN_SNAPSHOTS);
    const totals = [
      `Repository    ${stats.location}`,
      `Snapshots     ${formatNumber(stats.snapshots)}`,
      `Backed up     ${formatBytes(bytes)}, as plain copies`,
      `Deduplicated  ${formatBytes(stats.uniqueBytes)}`,
      `Stored        ${formatBytes(stats.storedBytes)} in ${counted(stats.packs, 'pack')}`,
      ...(stats.damagedPacks > 0
        ? [withOwnCommand(`Damaged       ${counted(stats.damagedPacks, 'pack')}: run \`holdfast repair\``)]
        : []),
      `Saved         ${formatBytes(savedBytes)} (${Math.floor((1000 * savedBytes) / (bytes || 1)) / 10}%)`,
      `Catalog       ${formatBytes(stats.catalogBytes)} on this machine`,
    ];
    const sizes = (one: { files: number; bytes: number; bytesStored: number; name: string }): string[] => [
      formatNumber(one.files),
      formatBytes(one.bytes),
      formatBytes(one.bytesStored),
      one.name,
    ];
    const headings = ['>Files', '>Size', '>Added', 'Set'];
    const tables = (): string[] => [
      '',
      ...table(
        ['>Snapshots', 'Newest', ...headings],
        sets.map((set) => [formatNumber(set.snapshots), formatTime(set.newest), ...sizes(set)]),
      ),
      '',
      ...table(
        ['ID', 'Time', ...headings],
        growth.map((one) => [shortId(one.id), formatTime(one.time), ...sizes(one)]),
      ),
      ...(growth.length < stats.growth.length ? [`These are the newest ${growth.length}; --verbose shows all.`] : []),
    ];
    return session.out.result(stats, () => [...totals, ...(sets.length > 0 ? tables() : [])]);
  });
}
