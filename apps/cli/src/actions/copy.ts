import { type CopyOptions, type CopyResult, copySnapshots } from '@holdfast/core';
import { copyLockAt, jobOfSet, repositoryOptions, s3OptionsAt } from '@holdfast/jobs';
import { type Repository, type RepositoryOptions, selectSnapshot, shortId, withRepository } from '@holdfast/repository';
import { HoldfastError } from '@holdfast/system';
import { Exit } from '../exit-codes.js';
import { lockLines } from '../output/lock-summary.js';
import { counted, formatBytes, formatTime } from '../output/text.js';
import type { GlobalFlags, Session } from '../session.js';

interface CopyFlags extends GlobalFlags, Pick<CopyOptions, 'compression' | 'verify' | 'wait'> {
  to: string;
  lock?: string;
  toPasswordFile?: string;
  toPasswordCommand?: string;
}

function summary(result: CopyResult, verbose: boolean | undefined): string[] {
  const { copied, destination, alreadyThere, rotatedAway, pinsCopied, bytesStored, damaged } = result;
  const sent = `${counted(copied.length, 'snapshot')} to ${destination}, storing ${formatBytes(bytesStored)}`;
  return [
    copied.length + bytesStored + damaged.length > 0 ? `Copied ${sent}.` : `${destination} is up to date.`,
    ...(verbose ? copied : []).map(
      ({ id, copy, name, time }) => `  ${shortId(id)} is ${shortId(copy)} there (${name}, ${formatTime(time)})`,
    ),
    ...lockLines(result.lock),
    ...(alreadyThere > 0 ? [`  ${counted(alreadyThere, 'snapshot')} already there`] : []),
    ...(rotatedAway > 0
      ? [`  ${counted(rotatedAway, 'snapshot')} rotated away there (name one to send it again)`]
      : []),
    ...(pinsCopied > 0 ? [`  ${counted(pinsCopied, 'pin')} copied`] : []),
    ...(damaged.length > 0 ? [`  ${counted(damaged.length, 'snapshot')} damaged in the source`] : []),
  ];
}

async function destinationOptions(session: Session, flags: CopyFlags): Promise<RepositoryOptions> {
  if (flags.to === '') throw new HoldfastError('usage', '--to is empty.', 'Give it a folder or a URL.');
  const access = await session.access();
  const own = { location: flags.to, passwordFile: flags.toPasswordFile, passwordCommand: flags.toPasswordCommand };
  const job = jobOfSet(access.config, flags.name);
  const s3 = s3OptionsAt(access.config, job, flags.to) ?? {};
  const options = repositoryOptions({ ...access, flags: { ...access.flags, ...own, s3 } }, job);
  return { ...options, create: 'first-use', lock: flags.lock ?? copyLockAt(access.config, job, flags.to) };
}

export async function copyAction(session: Session, snapshots: string[], flags: CopyFlags): Promise<number> {
  const { name, host, compression, verify } = flags;
  const wait = flags.wait === undefined ? undefined : flags.wait * 1000;
  const to = await destinationOptions(session, flags);
  const { password: ask } = await session.repositoryOptions();
  let answer: Promise<string> | undefined;
  const password = typeof ask === 'string' ? ask : () => (answer ??= ask({ creating: false }));
  const samePassword = flags.toPasswordFile === undefined && flags.toPasswordCommand === undefined;

  const copy = (source: Repository, destination: Repository): Promise<CopyResult> => {
    if (destination.created && !flags.quiet) {
      const how = samePassword ? ', with the same password as the source' : '';
      session.out.notice(`Created a repository at ${destination.location}${how}.`);
    }
    return copySnapshots(source, destination, {
      ...session.operation,
      name,
      host,
      snapshots,
      compression,
      verify,
      lock: to.lock,
      wait,
    });
  };
  const copyFrom = async (source: Repository): Promise<CopyResult> => {
    // A mistyped name must not leave a new, empty repository behind.
    for (const selector of (name ?? host) === undefined ? snapshots : ['latest', ...snapshots])
      selectSnapshot(source, selector, { name, host });
    try {
      return await withRepository(samePassword ? { ...to, password } : to, (destination) => copy(source, destination));
    } catch (error) {
      if (!(error instanceof HoldfastError && error.code === 'wrong-password')) throw error;
      throw new HoldfastError(
        error.code,
        error.message,
        'Give the password of that repository with --to-password-file.',
      );
    }
  };
  const result = await session.recorded('copy', copyFrom, { password });
  await session.out.summary(result, () => summary(result, flags.verbose));
  if (result.damaged.length > 0) return Exit.damage;
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}
