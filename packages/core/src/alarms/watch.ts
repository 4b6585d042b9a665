import type { AlarmRecord, Repository, Snapshot, SnapshotRecord, WatchRecord } from '@holdfast/repository';
import { lineagesOf, upToNow } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import { isDamage } from '@holdfast/system';
import { type Finding, findingsIn, harmIn } from './alarm.js';
import { findCleanUp } from './clean-up.js';
import { type Loss, lossesBetween, notable } from './losses.js';
import { goodSnapshotOf } from './open-alarms.js';
import { alarmAfter } from './shown-alarms.js';

// What the guard carries from one snapshot to the next, in each record, so that no catalog or machine has to remember.

const DAY = 86_400_000;
/** A baseline is let go once the harm since it has not grown for this long, and for this many backups. */
const CALM = { time: 14 * DAY, backups: 3 };
/** More harm within this time of the last belongs to the same incident. */
const INCIDENT_GAP = 3 * DAY;
const CHURN_MEMORY = 2 ** 30;
/** With this much harm before a sudden loss, the snapshot just before that is not good enough alone. */
const GRAVE = 0.1;

export interface Step {
  repository: Repository;
  /** The earlier snapshots of this set and host, oldest first. */
  lineage: () => readonly Snapshot[];
  previous: Snapshot;
  record: SnapshotRecord;
  /** Since the previous snapshot. Empty if every file of that is in its place. */
  losses: readonly Loss[];
  /** The open alarms that the previous snapshot shows, and this one too. */
  inherited: readonly AlarmRecord[];
  /** What an alarm was about has just been put back. */
  mended: boolean;
  signal: AbortSignal | undefined;
}

export interface Verdict {
  watch: WatchRecord;
  /** The alarms to raise, oldest first. */
  raised: AlarmRecord[];
  /** What would have raised one, but belongs to an incident that has its own. */
  further?: string | undefined;
  /** Files were put back, and others went that only the previous snapshot may hold. It is not good, but must stay. */
  keepPrevious?: boolean | undefined;
}

const keyOf = ({ source }: Loss): string => source ?? '';

/** It happened at the last change too, or twice in the last thirty. */
const isHabit = (bits = 0): boolean => bits % 2 === 1 || (bits & (bits - 1)) !== 0;

function churnAfter({ previous, losses, mended }: Step, findings: readonly Finding[]): Record<string, number> {
  const churn = { ...previous.watch?.churn };
  const harmed = new Set(findings.filter(({ kind }) => kind !== 'churn').map(({ loss }) => loss));
  const churned = new Set(
    findings
      .filter((finding) => finding.kind === 'churn' && !mended && !harmed.has(finding.loss))
      .map(({ loss }) => loss),
  );
  for (const loss of losses.filter(({ displaced }) => displaced > 0)) {
    const bits = ((churn[keyOf(loss)] ?? 0) * 2 + Number(churned.has(loss))) % CHURN_MEMORY;
    if (bits > 0) churn[keyOf(loss)] = bits;
    else delete churn[keyOf(loss)];
  }
  return churn;
}

const selectionOf = ({ sources, excludes, excludeCaches, oneFileSystem }: SnapshotRecord): string =>
  JSON.stringify([sources, excludes, excludeCaches, oneFileSystem]);

/**
 * Compares with a baseline, once enough small changes have added up. That is the snapshot of the last such look, or the
 * oldest since that rotation has left. If harm shows, the baseline is held, and later looks go back to it.
 */
async function lookBack(step: Step): Promise<Verdict> {
  const { previous, record, losses, signal } = step;
  const { from = previous.time, unseen: earlier = 0, held: wasHeld } = previous.watch ?? {};
  const afresh = { watch: { from: record.time }, raised: [] };
  // What was left out on purpose is not lost.
  if (selectionOf(previous) !== selectionOf(record) && !wasHeld) return afresh;
  const held = wasHeld && { ...wasHeld, calm: wasHeld.calm + 1 };
  const unseen = earlier + losses.reduce((most, loss) => Math.max(most, loss.displaced / notable(loss)), 0);
  const isCalm = held && held.calm >= CALM.backups && Date.parse(record.time) - Date.parse(held.grew) > CALM.time;
  if (unseen < 1 && harmIn(losses) === 0 && !isCalm)
    return { watch: { from, ...(unseen > 0 && { unseen }), ...(held && { held }) }, raised: [] };

  const lineage = step.lineage();
  const baseline =
    (held && goodSnapshotOf(held, lineage)) ??
    lineage.find(({ time }) => Date.parse(time) >= Date.parse(from)) ??
    previous;
  const since = baseline.id === previous.id ? losses : await lossesBetween(step.repository, baseline, record, signal);
  // Given time, ordinary work rewrites most files too.
  const finding = findingsIn(since, record).find(({ kind }) => kind !== 'churn');
  if (finding && baseline.id !== previous.id)
    return { ...afresh, raised: [alarmAfter(baseline, `Over several backups: ${finding.reason}`)] };
  const harm = harmIn(since);
  if (held && harm > 0 && harm < held.harm + 0.005) return isCalm ? afresh : { watch: { from, held }, raised: [] };
  const { good } = alarmAfter(baseline, '');
  return harm > 0
    ? { watch: { from: baseline.time, held: { good, harm, grew: record.time, calm: 0 } }, raised: [] }
    : afresh;
}

/** Judges a new snapshot by the one before it, by an older baseline, and by what is usual for its sources. */
export async function judge(step: Step): Promise<Verdict> {
  const { previous, record, losses, inherited } = step;
  const before = previous.watch;
  const findings = findingsIn(losses, record);
  const suspect = findings.filter(
    ({ kind, loss }) => !(kind === 'churn' && (step.mended || isHabit(before?.churn?.[keyOf(loss)]))),
  );
  const cleanUp = await findCleanUp(step, suspect);
  const unusual = suspect.filter((finding) => !cleanUp?.explained.includes(finding));
  const mended = step.mended || cleanUp !== undefined;
  const churn = churnAfter({ ...step, mended }, findings);
  const verdict = (watch: WatchRecord, raised: AlarmRecord[], incident: string | undefined): Verdict => ({
    watch: { ...watch, ...(incident && { incident }), ...(Object.keys(churn).length > 0 && { churn }) },
    raised,
  });
  const afresh = { from: record.time };

  if (cleanUp && unusual.length === 0) {
    if (cleanUp.isBack) return { ...verdict(afresh, [], undefined), keepPrevious: cleanUp.costsWork };
    return { ...verdict(afresh, [], record.time), further: suspect[0]!.reason };
  }
  // The pin from before an incident serves for all of it. Churn starts none, since it may be a source's way of life.
  const lasting = inherited.length > 0 && Date.parse(record.time) - Date.parse(before?.incident ?? '') <= INCIDENT_GAP;
  // A sudden loss after a quiet backup is another incident, and that backup may hold work that no other does.
  const isAnother = before?.incident !== previous.time && unusual.some(({ kind }) => kind !== 'spoiling');
  if (lasting && !isAnother) {
    const incident = unusual[0] || harmIn(losses) > 0 ? record.time : before?.incident;
    return { ...verdict(afresh, [], incident), further: unusual[0]?.reason };
  }
  if (unusual[0]) {
    const { reason } = unusual[0];
    const baseline = before?.held && before.held.harm >= GRAVE && goodSnapshotOf(before.held, step.lineage());
    const earlier = baseline ? [alarmAfter(baseline, `Files were being lost before this: ${reason}`)] : [];
    const incident = unusual.every(({ kind }) => kind === 'churn') ? undefined : record.time;
    return verdict(afresh, [...earlier, alarmAfter(previous, reason)], incident);
  }
  if (mended) return verdict(afresh, [], undefined);
  try {
    const { watch, raised } = await lookBack(step);
    return verdict(watch, raised, raised[0] && record.time);
  } catch (error) {
    if (isDamage(error)) return verdict(afresh, [], undefined);
    if (!(error instanceof StorageError)) throw error;
    // A read that failed says nothing against the baseline, so the next backup looks again.
    return verdict(
      { from: before?.from ?? previous.time, unseen: 1, ...(before?.held && { held: before.held }) },
      [],
      undefined,
    );
  }
}

/** The baselines that the guard still needs, at most one for each set and host. */
export function heldBaselines(repository: Repository, oldestFirst: readonly Snapshot[]): Snapshot[] {
  return lineagesOf(oldestFirst).flatMap(({ snapshots }) => {
    const held = upToNow(repository, snapshots).at(-1)?.watch?.held;
    return (held && goodSnapshotOf(held, snapshots)) ?? [];
  });
}
