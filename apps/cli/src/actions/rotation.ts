import type { RotationResult } from '@holdfast/core';
import {
  acknowledge,
  adopt,
  checkKeepPolicy,
  type ForgetOptions,
  type ForgetResult,
  forget,
  type KeepPolicy,
  pin,
  prune,
  rotate,
  unpin,
} from '@holdfast/core';
import { type Access, hostOf, type Job, jobOfSet, repositoryLocation, withConfiguredMinAge } from '@holdfast/jobs';
import { listSnapshots, shortId, unlock } from '@holdfast/repository';
import { HoldfastError } from '@holdfast/system';
import { Exit } from '../exit-codes.js';
import { withOwnCommand } from '../output/own-command.js';
import { forgetSummary, pruneSummary, rotationSummary, rotationTable } from '../output/rotation-summary.js';
import { counted } from '../output/text.js';
import type { GlobalFlags, Session } from '../session.js';
import { type KeepFlags, keepPolicyOf } from './keep-policy.js';

interface RemovalFlags extends GlobalFlags, KeepFlags {
  dryRun?: boolean;
  prune?: boolean;
  minAge?: string;
  wait?: number;
}

function toOptions(session: Session, { name, host, dryRun, prune, wait }: RemovalFlags): ForgetOptions {
  return { ...session.operation, name, host, dryRun, prune, wait: wait && wait * 1000 };
}

const withAgeFlag = (keep: KeepPolicy, { minAge }: RemovalFlags): KeepPolicy =>
  minAge === undefined ? keep : { ...keep, minAge };

function exitFor({ out }: Session, { pruneSkipped, warnings }: ForgetResult): number {
  if (pruneSkipped?.code !== 'damaged') return warnings.length > 0 ? Exit.warnings : Exit.done;
  out.warning({ path: '', message: `${pruneSkipped.message} ${pruneSkipped.hint}` });
  return Exit.damage;
}

const isInItsPlace = (access: Access, job: Job): boolean =>
  repositoryLocation(access, job) ===
  repositoryLocation({ ...access, flags: {}, env: { ...process.env, HOLDFAST_REPO: '' } }, job);

/** Rotates this host's snapshots of each job by that job's rules, and reports them as one. */
async function rotateJobs(session: Session, jobs: Job[], flags: RemovalFlags): Promise<number> {
  const { config } = await session.access();
  const results: RotationResult[] = [];
  for (const job of jobs) {
    const scope = { name: job.setName, host: hostOf(config, job) };
    await session.forSet(scope.name).recorded('rotate', async (repository) => {
      if (listSnapshots(repository, scope).length === 0) return;
      const result = await rotate(repository, {
        ...toOptions(session, flags),
        ...scope,
        keep: withAgeFlag(job.keep!, flags),
      });
      results.push(result);
      if (!flags.json) await session.out.summary(result, () => [...rotationTable(result), ...rotationSummary(result)]);
      return result;
    });
  }
  const all = {
    kept: results.flatMap(({ kept }) => kept),
    removed: results.flatMap(({ removed }) => removed),
    warnings: results.flatMap(({ warnings }) => warnings),
    bytesFreed: results.reduce((sum, { bytesFreed }) => sum + bytesFreed, 0),
  };
  await session.out.summary(all, () => (results.length > 0 ? [] : ['No job has a snapshot from this host yet.']));
  return Math.max(Exit.done, ...results.map((result) => exitFor(session, result)));
}

export async function rotateAction(session: Session, _args: string[], flags: RemovalFlags): Promise<number> {
  const access = await session.access();
  const { config } = access;
  const job = jobOfSet(config, flags.name);
  const keep = keepPolicyOf(flags) ?? job?.keep;
  // A job's rules are for its own repository, and not for one that --repo puts in its place.
  const ruled = config.jobs.filter((one) => one.keep && isInItsPlace(access, one));
  if (!keep && flags.name === undefined && ruled.length > 0) return rotateJobs(session, ruled, flags);
  if (!keep) {
    const hint = 'Give one, such as --keep-last 7, or name with -n a job that has some.';
    throw new HoldfastError('usage', 'No keep rule was given, so this would keep no snapshot at all.', hint);
  }
  const policy = withAgeFlag(withConfiguredMinAge(access, keep, { job, name: flags.name }), flags);
  checkKeepPolicy(policy);
  // Another host's job of the same name has rules of its own.
  const preferHost = keep === job?.keep ? hostOf(config, job) : undefined;
  const result = await session.recorded('rotate', (repository) =>
    rotate(repository, { ...toOptions(session, flags), keep: policy, preferHost }),
  );
  await session.out.summary(result, () => [...rotationTable(result), ...rotationSummary(result)]);
  return exitFor(session, result);
}

export async function forgetAction(session: Session, selectors: string[], flags: RemovalFlags): Promise<number> {
  const result = await session.recorded('rotate', (repository) =>
    forget(repository, selectors, toOptions(session, flags)),
  );
  await session.out.summary(result, () => forgetSummary(result));
  return exitFor(session, result);
}

export async function adoptAction(session: Session, [from]: string[], { name, dryRun }: GlobalFlags): Promise<number> {
  const { config } = await session.access();
  const options = { ...session.operation, from: from!, host: hostOf(config, jobOfSet(config, name)), name, dryRun };
  const result = await session.withRepository((repository) => adopt(repository, options));
  await session.out.summary(result, () => [
    `${dryRun ? 'Would adopt' : 'Adopted'} ${counted(result.adopted.length, 'snapshot')} from ${from} as ${result.host}.`,
    ...result.adopted.map(
      ({ id, was, name: set }) => `  ${shortId(was)}${id ? ` is now ${shortId(id)}` : ''}, in ${set}`,
    ),
  ]);
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}

export async function pruneAction(session: Session, _args: string[], flags: RemovalFlags): Promise<number> {
  const result = await session.recorded('prune', (repository) => prune(repository, toOptions(session, flags)));
  await session.out.summary(result, () => pruneSummary(result));
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}

export async function pinAction(
  session: Session,
  [selector]: string[],
  { name, host, reason }: GlobalFlags & { reason?: string },
): Promise<void> {
  const { signal } = session;
  const result = await session.withRepository((repository) =>
    pin(repository, selector!, { name, host, reason, signal }),
  );
  const id = shortId(result.id);
  await session.out.summary(result, () => [result.changed ? `Pinned ${id}.` : `${id} is pinned already.`]);
}

export async function unpinAction(session: Session, [selector]: string[], { name, host }: GlobalFlags): Promise<void> {
  const { signal } = session;
  const result = await session.withRepository((repository) => unpin(repository, selector!, { name, host, signal }));
  const id = shortId(result.id);
  await session.out.summary(result, () => [result.changed ? `Unpinned ${id}.` : `${id} was not pinned.`]);
}

export async function acknowledgeAction(
  session: Session,
  [snapshot]: string[],
  { name, host, unpin }: GlobalFlags & { unpin?: boolean },
): Promise<void> {
  const options = { snapshot, name, host, unpin, signal: session.signal };
  const result = await session.withRepository((repository) => acknowledge(repository, options));
  const lines = result.acknowledged.flatMap(({ name, host, reason, good, pinned }) => [
    `Closed the alarm of ${name} on ${host}. ${reason}`,
    pinned
      ? withOwnCommand(
          `  Snapshot ${shortId(good.id)} stays pinned. Once you need it no longer, run \`holdfast unpin ${shortId(good.id)}\`.`,
        )
      : `  Rotation may remove snapshot ${shortId(good.id)}.`,
  ]);
  await session.out.summary(result, () => (lines.length > 0 ? lines : ['No alarm is open.']));
}

export async function unlockAction(session: Session, _args: string[], { all }: { all?: boolean }): Promise<void> {
  const result = await session.withRepository((repository) => unlock(repository, { all, signal: session.signal }));
  const lines = [
    ...result.removed.map((lease) => `Removed the lease of ${lease}.`),
    ...result.remaining.map((lease) => `Left the lease of ${lease}, which looks alive. --all removes it.`),
  ];
  await session.out.summary(result, () => (lines.length > 0 ? lines : ['There are no leases.']));
}
