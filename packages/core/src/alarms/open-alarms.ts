import type { AlarmRecord, CatalogView, PinRecord } from '@holdfast/repository';
import { listSnapshots, type Snapshot, shortId } from '@holdfast/repository';

// An alarm is open for as long as the guard's pin is on its good snapshot, so every machine sees the same ones.

export interface OpenAlarm {
  /** The backup set. */
  name: string;
  host: string;
  reason: string;
  /** When the guard raised it. */
  since: string;
  /** The snapshot from before the loss. */
  good: { id: string; time: string };
}

export interface AlarmFilter {
  name?: string | undefined;
  host?: string | undefined;
}

/** A pin that cannot be read has no time, and may be the guard's. */
const isUnreadable = ({ time }: PinRecord): boolean => Date.parse(time) === 0;

export const isGuardPin = (pin: PinRecord): boolean => pin.by === 'guard' || isUnreadable(pin);

export const guardPinOf = ({ pins }: Snapshot): PinRecord | undefined => pins.find(isGuardPin);

/** How the reason begins for the ordinary pin that takes the place of the guard's. */
export const ACKNOWLEDGED = 'From before an acknowledged alarm.';

export const wasPinnedAsGood = ({ pins }: Snapshot): boolean =>
  pins.some((pin) => isGuardPin(pin) || pin.reason.startsWith(ACKNOWLEDGED));

/** A copy has another id, but the same times. */
export function goodSnapshotOf({ good }: Pick<AlarmRecord, 'good'>, set: readonly Snapshot[]): Snapshot | undefined {
  return (
    set.find(({ id }) => id === good.id) ??
    set.find(({ time, created }) => time === good.time && created === good.created)
  );
}

/** The alarms that nobody has acknowledged, the oldest good snapshot first. It reads only the catalog. */
export function openAlarms(view: CatalogView, filter: AlarmFilter = {}): OpenAlarm[] {
  const pins = new Map<string, PinRecord>();
  for (const { snapshot, record } of view.catalog.snapshots.pins()) {
    const pin = JSON.parse(record) as PinRecord;
    if (isGuardPin(pin)) pins.set(snapshot, pin);
  }
  if (pins.size === 0) return [];
  const snapshots = listSnapshots(view, { name: filter.name });
  const alarms = [...pins].flatMap(([id, pin]): OpenAlarm[] => {
    // Where the good snapshot or its pin is damaged, a snapshot that recorded the alarm speaks for it.
    const isIt = ({ good }: AlarmRecord): boolean => good.id === id;
    const witness = snapshots.find(({ alarms }) => alarms?.some(isIt));
    const recorded = witness?.alarms?.find(isIt);
    const good = snapshots.find((one) => one.id === id);
    const owner = good ?? witness;
    if (!owner || (filter.host !== undefined && owner.host !== filter.host)) return [];
    // If every snapshot since was judged and none names it, a pin that cannot be read was a user's.
    const since = snapshots.slice(snapshots.indexOf(owner) + 1).filter(({ name }) => name === owner.name);
    if (isUnreadable(pin) && !witness && since.every(({ alarms }) => alarms)) return [];
    const { time } = good ?? recorded!.good;
    const account = isUnreadable(pin)
      ? { reason: recorded?.reason ?? "A pin that may be the guard's cannot be read.", since: witness?.time ?? time }
      : { reason: pin.reason, since: pin.time };
    return [{ name: owner.name, host: owner.host, ...account, good: { id, time } }];
  });
  return alarms.sort((a, b) => Date.parse(a.good.time) - Date.parse(b.good.time));
}

/** The open alarms of one set in words. The oldest speaks for them, since its snapshot is from before every loss. */
export function describeOpenAlarms([first, ...later]: readonly OpenAlarm[]): string {
  const { since, reason, good } = first!;
  const id = shortId(good.id);
  const more = later.length > 0 ? `, and ${later.length} more since` : '';
  return `An alarm has been open since ${since}${more}. ${reason} The good snapshot from before is ${id} (${good.time}). Restore from it what was lost, then run \`holdfast acknowledge${more ? '' : ` ${id}`}\`.`;
}
