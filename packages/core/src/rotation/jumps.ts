import type { SnapshotRecord } from '@holdfast/repository';

// A clock that is a year ahead cannot be told from a laptop that was off for a year. So both are treated alike: what was
// there before the jump does not age until backups have gone on for a while after it.

type Timed = Pick<SnapshotRecord, 'time' | 'created' | 'previousTime'>;

const DAY = 86_400_000;
/** Longer than a weekly schedule's pause. */
const LEAST_JUMP = 8 * DAY;
/** Times given with `--time` are meant, and are often weeks apart. */
const LEAST_GIVEN_JUMP = 90 * DAY;
const UNUSUAL = 3;
const HOLD = 7 * DAY;

/** The places in a lineage of the snapshots that follow a jump which still holds. `span` is the length of `within`, or 0. */
export function recentJumps(oldestFirst: readonly Timed[], span: number): number[] {
  const timeAt = (at: number): number => Date.parse(oldestFirst[at]!.time);
  const pauseBefore = (at: number): number =>
    at < 0 ? Number.NaN : timeAt(at) - Date.parse(oldestFirst[at]!.previousTime ?? oldestFirst[at - 1]?.time ?? '');
  const last = oldestFirst.length - 1;
  const least = span > 0 ? Math.min(Math.max(span, DAY), LEAST_JUMP) : LEAST_JUMP;
  return [...oldestFirst.entries()].flatMap(([at, { created, previousTime }]) => {
    // Rotation itself leaves gaps between old snapshots, and those are no jumps.
    if (at === 0 || (previousTime === undefined && at < last)) return [];
    const pause = pauseBefore(at);
    const byClock = created - oldestFirst[at - 1]!.created > least;
    const long = byClock ? pause > least : span > 0 && pause > LEAST_GIVEN_JUMP;
    const usual = [at - 1, at - 2].map(pauseBefore).filter((earlier) => earlier >= 0);
    const unusual = usual.length === 0 || pause > UNUSUAL * Math.min(...usual);
    const holds = timeAt(last) - timeAt(at) < Math.max(HOLD, pause > span ? span : 0);
    return long && unusual && holds ? [at] : [];
  });
}
