import type { Repository } from '@holdfast/repository';
import { eachRef, enrolIfRoom, idAt, listSnapshots, NO_SNAPSHOTS, packKey, shortId, Trees } from '@holdfast/repository';
import { HoldfastError, type OperationOptions, type Progress, ticking, type Warning } from '@holdfast/system';
import {
  completeRoll,
  confirmNoNewSnapshot,
  confirmPacksListed,
  confirmSnapshotsListed,
  type Forgotten,
} from './account.js';
import { Census } from './census.js';
import { readLostTrees } from './lost-trees.js';
import { makeRoom, type Room, takePruneLease } from './make-room.js';
import { PackLedger } from './pack-ledger.js';
import { liveBytes, type PrunePlan, planPrune } from './plan.js';
import { repack } from './repack.js';
import { packsToHold, settlePlan } from './settle-plan.js';

/** Only writers that hold a lease write here, so whatever is unfinished here during a prune is a killed run's. */
const SWEPT_FOLDERS = ['packs/', 'index/', 'snapshots/'];

export interface PruneOptions extends OperationOptions {
  /** Changes nothing, and estimates what would be freed. */
  dryRun?: boolean | undefined;
  /** How long to wait for other operations to finish, in milliseconds. By default it does not wait. */
  wait?: number | undefined;
}

export interface PruneResult {
  /** What the repository shrank by. */
  bytesFreed: number;
  /** About how much stays in packs that are mostly in use, though no snapshot needs it. */
  bytesUnused: number;
  packsDeleted: number;
  packsRepacked: number;
  dryRun: boolean;
  /** The bucket keeps deleted objects as old versions, so `bytesFreed` is free only once those expire. */
  versioned?: true;
  warnings: Warning[];
}

function refusal(snapshot: string, what: string): HoldfastError {
  const message = `Nothing was pruned: ${what} ${shortId(snapshot)} cannot be read, so what it needs is unknown.`;
  const hint = `Run \`holdfast repair\`, or give that snapshot up with \`holdfast forget ${shortId(snapshot)}\`.`;
  return new HoldfastError('damaged', message, hint);
}

/** Records what the snapshots need, and refuses if any of that cannot be known. */
async function traceAll(repository: Repository, census: Census, forgotten: Forgotten, signal?: AbortSignal) {
  const { without } = forgotten;
  await confirmSnapshotsListed(repository, census, forgotten, signal);
  await confirmPacksListed(repository, census, signal);
  const broken = census.view.damagedSnapshots.map(({ key }) => key.slice(-64)).find((id) => !without.has(id));
  if (broken) throw refusal(broken, 'snapshot');
  // Cached trees may serve, since each is checked against its hash.
  const trees = new Trees(repository, census.catalog, repository.trees.cache.folder);
  const snapshots = listSnapshots(census.view).filter(({ id }) => !without.has(id));
  const unreadable = await census.trace(trees, snapshots, signal);
  if (unreadable.length === 0) return;
  const lost = await readLostTrees(repository, signal);
  // A tree that was given up may have been stored again since, and then it is only this read that has failed.
  const isGone = (refs: Buffer): boolean => [...eachRef(refs)].some((ref) => !census.usage.has(idAt(ref)));
  const allKnown = census.catalog.packs.all().every(({ kind }) => kind !== null);
  const unknown = unreadable.find(({ refs }) => !(lost.includes(refs) && allKnown && isGone(refs)));
  if (unknown) throw refusal(unknown.snapshot, 'a folder in snapshot');
}

/** Deletes the data that no snapshot needs. */
export function prune(repository: Repository, options: PruneOptions = {}): Promise<PruneResult> {
  return pruneWithout(repository, { without: new Set() }, options);
}

export async function pruneWithout(
  repository: Repository,
  forgotten: Forgotten,
  options: PruneOptions,
): Promise<PruneResult> {
  let result: PruneResult | undefined;
  let [bytesFreed, packsDeleted] = [0, 0];
  // Once there is room for a lease, all is looked at again under it.
  while (!result) {
    const pass = await prunePass(repository, forgotten, options);
    bytesFreed += pass.bytesFreed;
    packsDeleted += pass.packsDeleted;
    if ('warnings' in pass) result = pass;
  }
  const versioned = await repository.storage.keepsDeleted?.({ signal: options.signal });
  return { ...result, bytesFreed, packsDeleted, ...(versioned && { versioned }) };
}

async function prunePass(
  repository: Repository,
  forgotten: Forgotten,
  options: PruneOptions,
): Promise<PruneResult | Room> {
  const { signal, wait, dryRun = false } = options;
  const warnings: Warning[] = [];
  const warn = (path: string, message: string): void => {
    warnings.push({ path, message });
    options.onWarning?.({ path, message });
  };
  const onDamage = (pack: string): void => {
    repository.catalog.packs.setSound(pack, false);
    warn(packKey(pack), 'This pack is damaged. Run `holdfast repair`.');
  };
  const outcome = ({ bytesFreed, bytesUnused, dead, repack }: PrunePlan): PruneResult => {
    return { bytesFreed, bytesUnused, packsDeleted: dead.length, packsRepacked: repack.length, dryRun, warnings };
  };

  await repository.unlocked;
  await using lease = dryRun ? undefined : await takePruneLease(repository, wait, signal);
  let progress: Progress = { phase: 'finding unused data' };
  using _progress = ticking(options, () => progress);
  await repository.refresh(signal);
  using census = await Census.take(repository, signal);
  for (const { id, sound } of repository.catalog.packs.all()) if (!sound) census.catalog.packs.setSound(id, false);
  await traceAll(repository, census, forgotten, signal);
  if (!lease && !dryRun) {
    progress = { phase: 'deleting' };
    const room = await makeRoom(repository, census, signal);
    if (room.isEnough) return room;
    const advice = 'Forget more snapshots, let old versions expire or raise the quota, then prune again.';
    warn('', `The destination is still over its quota, and too full to repack. ${advice}`);
    const { bytesFreed, packsDeleted } = room;
    const { bytesFreed: freeable, bytesUnused } = planPrune(census.usage.chooseKeepers());
    return {
      bytesFreed,
      bytesUnused: bytesUnused + Math.max(0, freeable - bytesFreed),
      packsDeleted,
      packsRepacked: 0,
      dryRun,
      warnings,
    };
  }
  if (census.usage.countMissing() > 0) warn('', 'Some snapshots lack data. Run `holdfast check` to see which.');
  if (!lease) return outcome(planPrune(census.usage.chooseKeepers(), packsToHold(census)));

  const plan = await settlePlan(repository, census, onDamage, signal);
  await confirmNoNewSnapshot(repository, census, signal);
  await lease.confirm();
  progress = { phase: 'deleting' };
  let swept = 0;
  for (const folder of SWEPT_FOLDERS) swept += await repository.storage.sweep(folder, { signal });
  const ledger = new PackLedger(repository, lease, census.survey, signal);
  const dead = plan.dead.map(({ id }) => id);
  await ledger.retire(dead, { dead: true });
  if (forgotten.all) await enrolIfRoom(repository.storage, NO_SNAPSHOTS, signal);
  await completeRoll(repository, census, signal);

  const totalBytes = plan.repack.reduce((sum, pack) => sum + liveBytes(pack), 0);
  const onCopied = (bytes: number): void => {
    progress = { phase: 'repacking', bytes: Math.min(totalBytes, (progress.bytes ?? 0) + bytes), totalBytes };
  };
  const { done, left } = await repack({ repository, census, ledger, signal, onDamage, onCopied }, plan.repack);
  if (left[0]) {
    const room = Math.ceil(liveBytes(left[0]) / 2 ** 20) + 1;
    warn(
      '',
      `The destination is too full to repack. Free ${room} MiB there or forget more snapshots, then prune again.`,
    );
  }
  return {
    ...outcome(plan),
    bytesFreed: Math.max(0, swept + ledger.bytesFreed),
    bytesUnused: left.reduce((sum, pack) => sum + pack.size - liveBytes(pack), plan.bytesUnused),
    packsRepacked: done,
  };
}
