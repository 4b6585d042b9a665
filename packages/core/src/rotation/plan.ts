import { lineagesOf, type Snapshot } from '@holdfast/repository';
import { COUNTED_RULES, type CountedRule, checkKeepPolicy, type KeepPolicy, parseSpan, type Span } from './policy.js';

export interface SnapshotLabel {
  id: string;
  name: string;
  /** Given by a rotation. */
  host?: string | undefined;
  time: string;
}

export interface KeptSnapshot extends SnapshotLabel {
  /** The rules that keep it, such as `last`, `daily`, `within 30d` or `pinned`. */
  reasons: string[];
}

/** Both lists are oldest first. */
export interface RotationPlan {
  kept: KeptSnapshot[];
  removed: SnapshotLabel[];
}

type Candidate = Pick<Snapshot, 'id' | 'name' | 'time' | 'created' | 'pinned'> & Partial<Snapshot>;

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** How far east of UTC a recorded time is, in milliseconds. */
function offsetOf(time: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)$/.exec(time) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * 60_000);
}

/** Names the period that a snapshot falls in, by the clock on the wall where it was taken. */
function periodOf(rule: CountedRule, { id, time }: Candidate): string | number {
  const offset = offsetOf(time);
  const wall = new Date(Date.parse(time) + offset);
  const day = Math.floor(wall.getTime() / DAY);
  switch (rule) {
    case 'last':
      return id;
    case 'hourly':
      // The hour that comes twice when the clocks go back is two hours.
      return Math.floor(wall.getTime() / HOUR) * HOUR - offset;
    case 'daily':
      return day;
    case 'weekly':
      // ISO weeks run from Monday whatever the year does, and day 0 was a Thursday.
      return Math.floor((day + 3) / 7);
    case 'monthly':
      return wall.getUTCFullYear() * 12 + wall.getUTCMonth();
    case 'yearly':
      return wall.getUTCFullYear();
  }
}

function spanStart(end: string, { months, hours }: Span): number {
  const offset = offsetOf(end);
  const wall = new Date(Date.parse(end) + offset);
  const day = wall.getUTCDate();
  wall.setUTCMonth(wall.getUTCMonth() - months);
  // A month before 31 March is the end of February, not the start of March.
  if (wall.getUTCDate() !== day) wall.setUTCDate(0);
  const start = wall.getTime() - offset - hours * HOUR;
  return Number.isNaN(start) ? Number.NEGATIVE_INFINITY : start;
}

function judgeSet(newestFirst: Candidate[], keep: KeepPolicy, now: number, give: (id: string, why: string) => void) {
  for (const rule of COUNTED_RULES) {
    const periods = new Set<string | number>();
    for (const snapshot of newestFirst) {
      if (periods.size >= (keep[rule] ?? 0)) break;
      const period = periodOf(rule, snapshot);
      if (!periods.has(period)) give(snapshot.id, rule);
      periods.add(period);
    }
  }
  if (keep.within === undefined) return;
  // Counted from a snapshot, so that nothing ages out while backups have stopped; but not from one dated in the future.
  const anchor = newestFirst.find(({ time }) => Date.parse(time) <= now) ?? newestFirst[0]!;
  const start = spanStart(anchor.time, parseSpan(keep.within));
  for (const { id, time } of newestFirst) if (Date.parse(time) > start) give(id, `within ${keep.within}`);
}

/** Decides which snapshots stay, each host's in each backup set on their own. `spared` gives others that must stay, by id, with why. */
export function planRotation(
  snapshots: readonly Candidate[],
  keep: KeepPolicy,
  now: number,
  spared: ReadonlyMap<string, string> = new Map(),
): RotationPlan {
  checkKeepPolicy(keep);
  const ordered = snapshots.toSorted(
    (a, b) => Date.parse(a.time) - Date.parse(b.time) || a.created - b.created || (a.id < b.id ? -1 : 1),
  );
  const reasonsOf = new Map(ordered.map(({ id }) => [id, [] as string[]]));
  for (const { snapshots: set } of lineagesOf(ordered.toReversed()))
    judgeSet(set, keep, now, (id, why) => reasonsOf.get(id)!.push(why));
  const plan: RotationPlan = { kept: [], removed: [] };
  for (const { id, name, host, time, pinned } of ordered) {
    const reasons = reasonsOf.get(id)!;
    if (pinned) reasons.push('pinned');
    if (spared.has(id) && reasons.length === 0) reasons.push(spared.get(id)!);
    if (reasons.length > 0) plan.kept.push({ id, name, host, time, reasons });
    else plan.removed.push({ id, name, host, time });
  }
  return plan;
}
