import type { Repository } from '@holdfast/repository';
import { FreshView, listSnapshots, noneMatch } from '@holdfast/repository';
import { HoldfastError } from '@holdfast/system';
import { type ForgetOptions, type ForgetResult, finishForgetting, removeSnapshots } from './forget.js';
import { newestWhole } from './newest-whole.js';
import { type KeptSnapshot, planRotation, type RotationPlan } from './plan.js';
import { checkKeepPolicy, type KeepPolicy } from './policy.js';

/** Without `name`, every set is rotated, and each host's part of it on its own. `prune` is on unless it is false. */
export interface RotateOptions extends ForgetOptions {
  keep: KeepPolicy;
  /** Only this host's snapshots. */
  host?: string | undefined;
}

export interface RotationResult extends ForgetResult {
  kept: KeptSnapshot[];
}

/** Forgets what a policy does not keep. Snapshots are read afresh, so one that has rotted never stands in for a good one. */
export async function applyPolicy(
  repository: Repository,
  options: RotateOptions,
  fresh?: string,
): Promise<RotationPlan> {
  const { keep, name, signal } = options;
  checkKeepPolicy(keep);
  using view = await FreshView.read(repository, signal);
  // A backup rotates only what its own host took.
  const host = options.host ?? listSnapshots(repository, { name }).find(({ id }) => id === fresh)?.host;
  const snapshots = listSnapshots(view, { name, host });
  if ((name ?? host) !== undefined && snapshots.length === 0 && fresh === undefined) {
    const hint = 'Run `holdfast snapshots` to see what there is.';
    throw new HoldfastError('not-found', noneMatch({ name, host }), hint);
  }
  const now = repository.clock.now();
  // A backup has just confirmed that its own snapshot is whole.
  const spared = fresh
    ? new Map([[fresh, 'just taken']])
    : await newestWhole(repository, snapshots, planRotation(snapshots, keep, now), signal);
  const plan = planRotation(snapshots, keep, now, spared);
  const removed = await removeSnapshots(repository, view, plan.removed, options);
  const gone = new Set(removed);
  const pinnedMeanwhile = plan.removed.filter((snapshot) => !gone.has(snapshot));
  return {
    kept: [...pinnedMeanwhile.map((snapshot) => ({ ...snapshot, reasons: ['pinned'] })), ...plan.kept],
    removed,
  };
}

/** Applies a keep policy, then frees the space. */
export async function rotate(repository: Repository, options: RotateOptions): Promise<RotationResult> {
  const { kept, removed } = await applyPolicy(repository, options);
  return { kept, ...(await finishForgetting(repository, removed, { ...options, prune: options.prune ?? true })) };
}
