import type { Repository } from '@holdfast/repository';
import { listSnapshots, type Snapshot, shortId, treePathIn } from '@holdfast/repository';
import type { Warning } from '@holdfast/system';
import { isWithin, sourcePath, toTreePath } from '@holdfast/system';
import { describeOpenAlarms, openAlarms } from './open-alarms.js';
import { futureDatedNote } from './remarks.js';
import { alarmsShownBy, describeAlarm } from './shown-alarms.js';

/** Which snapshot a restore or an export drew on. */
export interface Provenance {
  snapshot: string;
  /** Its backup set. */
  name: string;
  host: string;
  time: string;
  /** What the snapshot itself lacks, and any alarm that it was taken under. These do not change the exit code. */
  notes: Warning[];
}

export interface Caveats {
  provenance: Provenance;
  /** That it may not be the snapshot that was asked for. */
  warnings: Warning[];
  /** Why a file's absence from it is no sign that the file is unwanted, if it is not. */
  distrust: string | undefined;
}

/** One warning for each unreadable snapshot that `latest` or a time may have meant instead. */
export function passedOverWarnings({ id, passedOver = [] }: Pick<Snapshot, 'id' | 'passedOver'>): Warning[] {
  return passedOver.map((other) => ({
    path: '',
    message: `Snapshot ${shortId(other)} is damaged or missing and cannot be read, so ${shortId(id)} may not be the one that you meant. Run \`holdfast check\`, or name a snapshot by its id.`,
  }));
}

/** What the backup warned of, in or above the paths asked for. */
function gapsIn(snapshot: Snapshot, paths: readonly string[]): Warning[] {
  const { warnings, warningCount, missingSources = [], platform } = snapshot;
  const asked = paths.map((path) => treePathIn(snapshot, path));
  const matters = ({ path }: Warning): boolean =>
    path === '' ||
    asked.length === 0 ||
    asked.some((one) => isWithin(one, toTreePath(path)) || isWithin(toTreePath(path), one));
  const unnamed = missingSources
    .map((source) => ({ path: sourcePath(source, platform), message: 'This source could not be read.' }))
    .filter(({ path }) => !warnings.some((warning) => warning.path === path));
  const more = warningCount - warnings.length;
  return [
    ...[...unnamed, ...warnings]
      .filter(matters)
      .map(({ path, message }) => ({ path, message: `At backup: ${message}` })),
    ...(more > 0
      ? [{ path: '', message: `The snapshot names only ${warnings.length} of its ${warningCount} warnings.` }]
      : []),
  ];
}

/** What to tell whoever takes files out of a snapshot. */
export async function caveatsOf(
  repository: Repository,
  snapshot: Snapshot,
  { paths = [], signal }: { paths?: readonly string[] | undefined; signal?: AbortSignal | undefined },
): Promise<Caveats> {
  const { id, name, host, time } = snapshot;
  const shown = await alarmsShownBy(repository, snapshot, signal);
  const alarms = shown.map((alarm) => describeAlarm(alarm, listSnapshots(repository, { name })));
  const warnings = passedOverWarnings(snapshot);
  // One that looks whole again may still lack some of what the good snapshot holds.
  const open = openAlarms(repository, { name, host }).filter(({ good }) => Date.parse(good.time) <= Date.parse(time));
  const reminder = shown.length === 0 && open[0] && open[0].good.id !== id ? [describeOpenAlarms(open)] : [];
  const notes = [
    ...[...alarms, ...reminder].map((message) => ({ path: '', message })),
    ...futureDatedNote(snapshot.futureDated ?? []),
    ...gapsIn(snapshot, paths),
  ];
  const distrust =
    alarms[0] ??
    (warnings.length > 0 || snapshot.futureDated ? 'A later snapshot may hold what this one lacks.' : undefined);
  return { provenance: { snapshot: id, name, host, time, notes }, warnings, distrust };
}
