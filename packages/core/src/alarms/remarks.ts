import type { CatalogView, Snapshot, SnapshotRecord } from '@holdfast/repository';
import { isFutureDated, lineagesOf, listSnapshots, shortId } from '@holdfast/repository';
import type { Warning } from '@holdfast/system';

const NAMED = 3;

const some = (names: string[]): string =>
  names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');

const quoted = (word: string): string => (/^\w[\w.:/-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** What a set is called once its snapshots pass to another host. Only a default name holds the host's. */
export function nameUnder(host: string, set: Pick<SnapshotRecord, 'name' | 'host'>): string {
  const rest = set.name.slice(set.host.length);
  return set.name.startsWith(set.host) && /^:([/\\@]|[a-z]:\\|stdin:)/i.test(rest) ? host + rest : set.name;
}

/** Tells of the snapshots that would be in this lineage if the machine had always had this name. */
export function leftAlone(
  view: CatalogView,
  { name, host, sources }: Pick<SnapshotRecord, 'name' | 'host' | 'sources'>,
): Warning[] {
  const others = lineagesOf(listSnapshots(view)).filter(
    (other) =>
      other.host !== host &&
      nameUnder(host, other) === name &&
      other.snapshots.some((one) => one.sources.some((source) => sources.includes(source))),
  );
  const other = others.at(-1);
  if (!other) return [];
  const hosts = some(others.map((one) => `${one.host} (${one.snapshots.length})`).reverse());
  const adopt = `holdfast adopt ${quoted(other.host)} -n ${quoted(other.name)}`;
  const message = `Snapshots of the same sources under another host name are left alone: ${hosts}. If that was this machine, adopt them with \`${adopt}\`. --host or \`host =\` gives a machine a lasting name.`;
  return [{ path: '', message }];
}

export function futureDatedNote(ids: readonly string[]): Warning[] {
  if (ids.length === 0) return [];
  const which = `${ids.length > 1 ? 'Snapshots' : 'Snapshot'} ${some(ids.map(shortId))} ${ids.length > 1 ? 'are' : 'is'}`;
  const message = `${which} dated in the future, and so passed over and never rotated. Check this machine's clock. If it is right, \`holdfast forget\` removes such a snapshot.`;
  return [{ path: '', message }];
}

export const futureDatedAmong = (snapshots: readonly Snapshot[], now: number): Warning[] =>
  futureDatedNote(snapshots.filter((one) => isFutureDated(one, now)).map(({ id }) => id));
