import { damaged, HoldfastError, isWithin, toTreePath } from '@holdfast/system';
import { shortId, snapshotKey } from '../format/layout.js';
import type { PinRecord, SnapshotRecord } from '../format/snapshot.js';
import type { CatalogView } from '../opening/repository.js';
import { parseMoment } from './time.js';

export interface Snapshot extends SnapshotRecord {
  id: string;
  pinned: boolean;
  pins: PinRecord[];
  /** Present if it was chosen as `latest` or by a time, while these snapshots could not be read. */
  passedOver?: string[];
}

export interface SnapshotFilter {
  /** One backup set. */
  name?: string | undefined;
  /** Narrows `latest` and dates to snapshots that cover these paths. */
  paths?: readonly string[] | undefined;
}

const SEE_LIST = 'Run `holdfast snapshots` to see what there is.';

function toSnapshots(view: CatalogView, rows: { id: string; record: string }[]): Snapshot[] {
  const pinsOf = new Map<string, PinRecord[]>();
  for (const { snapshot, record } of view.catalog.snapshots.pins()) {
    pinsOf.set(snapshot, [...(pinsOf.get(snapshot) ?? []), JSON.parse(record) as PinRecord]);
  }
  return rows.map(({ id, record }) => {
    const pins = pinsOf.get(id) ?? [];
    return Object.assign(JSON.parse(record) as SnapshotRecord, { id, pinned: pins.length > 0, pins });
  });
}

/** Oldest first. */
export function listSnapshots(view: CatalogView, filter: Pick<SnapshotFilter, 'name'> = {}): Snapshot[] {
  return toSnapshots(view, view.catalog.snapshots.all(filter.name));
}

/** The newest snapshot of a set, at or before a time if one is given. */
export function newestSnapshot(view: CatalogView, name: string, time?: number): Snapshot | undefined {
  const row = view.catalog.snapshots.newest(name, time);
  return row && toSnapshots(view, [row])[0];
}

/** The ids of snapshots of which nothing is known, not even their set or their time. */
export function unreadableSnapshots({ damagedSnapshots, catalog }: CatalogView): string[] {
  return damagedSnapshots.map(({ key }) => key.slice(-64)).filter((id) => !catalog.snapshots.get(id));
}

/** The tree path that a user's PATH means in a snapshot. A stream had no working folder, so its name is enough. */
export function treePathIn(snapshot: Snapshot, path: string): string {
  return toTreePath(snapshot.stdin && !path.startsWith('/') ? `/${path}` : path);
}

/** Snapshots that hold a path within a source. Failing those, the ones that have a source beneath it. */
function covering(snapshots: Snapshot[], paths: readonly string[]): Snapshot[] {
  const select = (related: (path: string, source: string) => boolean): Snapshot[] =>
    snapshots.filter((snapshot) => {
      const fold = (path: string): string => (snapshot.platform === 'win32' ? path.toLowerCase() : path);
      return paths.every((path) =>
        snapshot.sources.some((source) => related(fold(treePathIn(snapshot, path)), fold(source))),
      );
    });
  const holding = select(isWithin);
  return holding.length > 0 ? holding : select((path, source) => isWithin(path, source) || isWithin(source, path));
}

function byPrefix(view: CatalogView, snapshots: Snapshot[], prefix: string): Snapshot {
  const matches = snapshots.filter(({ id }) => id.startsWith(prefix));
  if (matches.length === 1) return matches[0]!;
  if (matches.length > 1) {
    const ids = matches.slice(0, 5).map(({ id }) => shortId(id));
    throw new HoldfastError(
      'usage',
      `"${prefix}" starts more than one snapshot id: ${ids.join(', ')}.`,
      'Give more of the id.',
    );
  }
  const broken = view.damagedSnapshots.find(({ key }) => key.startsWith(snapshotKey(prefix)));
  throw broken ? damaged(broken.message) : new HoldfastError('not-found', `There is no snapshot ${prefix}.`, SEE_LIST);
}

/** Finds a snapshot by an id or its prefix, `latest`, `latest~2`, or a date or time (the newest at or before it). */
export function selectSnapshot(view: CatalogView, selector: string, filter: SnapshotFilter = {}): Snapshot {
  const { name, paths = [] } = filter;
  const exact = view.catalog.snapshots.get(selector);
  if (exact && name === undefined) return toSnapshots(view, [exact])[0]!;
  const all = listSnapshots(view, filter);
  if (/^[0-9a-f]+$/i.test(selector)) return byPrefix(view, all, selector.toLowerCase());
  const latest = /^latest(?:~(\d+))?$/.exec(selector);
  if (!latest && !/^\d/.test(selector)) {
    const hint = `Give an id, latest, latest~2 or a date. ${SEE_LIST}`;
    throw new HoldfastError('not-found', `There is no snapshot "${selector}".`, hint);
  }
  const end = latest ? Number.POSITIVE_INFINITY : parseMoment(selector).end;
  const candidates = covering(all, paths);
  const found = candidates.filter(({ time }) => Date.parse(time) <= end).at(-1 - Number(latest?.[1] ?? 0));
  const passedOver = unreadableSnapshots(view);
  if (found) return passedOver.length > 0 ? { ...found, passedOver } : found;
  if (all.length === 0 && view.damagedSnapshots[0]) throw damaged(view.damagedSnapshots[0].message);
  let message = latest
    ? `There is no ${selector}: there are only ${candidates.length} snapshots.`
    : `No snapshot is as old as ${selector}.`;
  if (candidates.length === 0) message = `No snapshot covers ${paths.join(' and ')}.`;
  if (all.length === 0)
    message = name === undefined ? 'There are no snapshots yet.' : `There is no backup set named "${name}".`;
  if (passedOver[0]) message += ` Snapshot ${shortId(passedOver[0])} cannot be read, and may be the one.`;
  throw new HoldfastError('not-found', message, SEE_LIST);
}
