import type { Repository, Snapshot, SnapshotRecord } from '@holdfast/repository';
import { StorageError } from '@holdfast/storage';
import { isDamage } from '@holdfast/system';
import { type Finding, findingsIn } from './alarm.js';
import { filesIn, type Loss, lossesBetween } from './losses.js';
import { goodSnapshotOf, wasPinnedAsGood } from './open-alarms.js';

// Cleaning up after an incident looks like another one, whose good snapshot would be the damaged one.

const MAX_COMPARED = 2;

export interface CleanUp {
  /** The findings that come of it. */
  explained: Finding[];
  /** The files from before the incident are back. */
  isBack: boolean;
  /** More went than what the incident had spoiled. */
  costsWork: boolean;
}

interface Change {
  repository: Repository;
  lineage: () => readonly Snapshot[];
  previous: Snapshot;
  record: SnapshotRecord;
  signal: AbortSignal | undefined;
}

const isMostlySpoiled = ({ scrambled, spoiled, now }: Loss): boolean => Math.max(scrambled, spoiled) * 2 > filesIn(now);

async function cleanUpSince(good: Snapshot, change: Change, findings: readonly Finding[]): Promise<CleanUp> {
  const { repository, previous, record, signal } = change;
  const harmTo = async (later: SnapshotRecord): Promise<Finding[]> =>
    findingsIn(await lossesBetween(repository, good, later, signal), later, true);
  const harm = await harmTo(previous);
  const isBack = harm.length > 0 && (await harmTo(record)).length === 0;
  const harmAt = ({ loss }: Finding): Finding[] => harm.filter((one) => one.loss.source === loss.source);
  const wasSpoiled = (finding: Finding): boolean => harmAt(finding).some(({ loss }) => isMostlySpoiled(loss));
  const explained = findings.filter((finding) => wasSpoiled(finding) || (isBack && harmAt(finding).length > 0));
  return { explained, isBack, costsWork: explained.some((one) => one.kind !== 'churn' && !wasSpoiled(one)) };
}

/** Whether findings only show that spoiled files were removed, or good ones put back, after an alarm, open or closed. */
export async function findCleanUp(change: Change, findings: readonly Finding[]): Promise<CleanUp | undefined> {
  if (findings.length === 0) return undefined;
  const earlier = change.lineage().filter(({ id }) => id !== change.previous.id);
  const named = (change.previous.alarms ?? []).map((alarm) => goodSnapshotOf(alarm, earlier));
  const candidates = earlier.filter((one) => named.includes(one) || wasPinnedAsGood(one));
  for (const good of candidates.slice(-MAX_COMPARED).reverse()) {
    try {
      const cleanUp = await cleanUpSince(good, change, findings);
      if (cleanUp.explained.length > 0) return cleanUp;
    } catch (error) {
      // In doubt, the alarm is raised.
      if (!(error instanceof StorageError || isDamage(error))) throw error;
    }
  }
  return undefined;
}
