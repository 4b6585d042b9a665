import { check, repair } from '@holdfast/core';
import { jobOfSet, s3OptionsAt } from '@holdfast/jobs';
import { type Repository, withRepository } from '@holdfast/repository';
import { readPasswordFile } from '@holdfast/system';
import { Exit } from '../exit-codes.js';
import { checkSummary, repairSummary } from '../output/check-summary.js';
import type { GlobalFlags, Session } from '../session.js';

interface CheckFlags extends GlobalFlags {
  readData?: number;
  threads?: number;
  wait?: number;
  quick?: boolean;
  from?: string;
  fromPasswordFile?: string;
}

function toOptions(session: Session, { readData, threads, quick, wait }: CheckFlags) {
  return { ...session.operation, readData, threads, quick, wait: wait === undefined ? undefined : wait * 1000 };
}

export async function checkAction(session: Session, _args: string[], flags: CheckFlags): Promise<number> {
  const result = await session.recorded('check', (repository) => check(repository, toOptions(session, flags)));
  // Damage is shown even with --quiet.
  await session.out[result.ok ? 'summary' : 'result'](result, () => checkSummary(result, flags.verbose));
  return result.ok ? Exit.done : Exit.damage;
}

export async function repairAction(session: Session, _args: string[], flags: CheckFlags): Promise<number> {
  const { from: location, fromPasswordFile } = flags;
  const work = (from?: Repository) =>
    session.withRepository((repository) => repair(repository, { ...toOptions(session, flags), from }));
  const own = await session.repositoryOptions();
  const password = fromPasswordFile ? readPasswordFile(fromPasswordFile) : process.env.HOLDFAST_FROM_PASSWORD;
  const { config } = await session.access();
  const s3 = location === undefined ? undefined : s3OptionsAt(config, jobOfSet(config, flags.name), location);
  const storageOptions = { ...own.storageOptions, s3 };
  const result = await (location === undefined
    ? work()
    : withRepository({ ...own, location, storageOptions, password: password || own.password, create: 'never' }, work));
  await session.out[result.ok ? 'summary' : 'result'](result, () => repairSummary(result, flags.verbose));
  return result.ok ? Exit.done : Exit.warnings;
}
