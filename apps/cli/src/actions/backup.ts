import {
  type BackupOptions,
  type BackupResult,
  backup,
  type Compression,
  checkBackupOptions,
  HoldfastError,
  previewFirstBackup,
  readExcludeFile,
  readListFile,
} from '@holdfast/core';
import { Exit } from '../exit-codes.js';
import { backupSummary } from '../output/backup-summary.js';
import type { GlobalFlags, Session } from '../session.js';

export interface BackupFlags
  extends GlobalFlags,
    Pick<
      BackupOptions,
      'full' | 'threads' | 'excludeCaches' | 'oneFileSystem' | 'time' | 'sqlite' | 'verify' | 'dryRun'
    > {
  list?: string;
  incremental?: boolean;
  exclude?: string[];
  excludeFile?: string[];
  compression?: Compression;
  tag?: string[];
  stdin?: string;
  wait?: number;
}

function toOptions(session: Session, paths: string[], flags: BackupFlags): BackupOptions {
  const { name, full, threads, excludeCaches, oneFileSystem, compression, time, sqlite, verify, dryRun, list, stdin } =
    flags;
  return {
    ...{ name, full, threads, excludeCaches, oneFileSystem, compression, time, sqlite, verify, dryRun },
    ...session.operation,
    sources: [...paths, ...(list === undefined ? [] : readListFile(list))],
    listFile: paths.length === 0 ? list : undefined,
    excludes: [...(flags.excludeFile ?? []).flatMap((file) => readExcludeFile(file)), ...(flags.exclude ?? [])],
    tags: flags.tag,
    stdin: stdin === undefined ? undefined : { name: stdin, stream: process.stdin },
    wait: flags.wait === undefined ? undefined : flags.wait * 1000,
    estimate: session.out.live,
  };
}

async function preview(session: Session, options: BackupOptions): Promise<BackupResult> {
  try {
    return await session.withRepository((repository) => backup(repository, options), { forBackup: true });
  } catch (error) {
    if (!(error instanceof HoldfastError && error.code === 'no-repository')) throw error;
    session.out.notice(`${error.message} This counts a first backup.`);
    return previewFirstBackup(options);
  }
}

export async function backupAction(session: Session, paths: string[], flags: BackupFlags): Promise<number> {
  const { out } = session;
  const options = toOptions(session, paths, flags);
  checkBackupOptions(options);
  const result = options.dryRun
    ? await preview(session, options)
    : await session.withRepository(
        (repository) => {
          if (repository.created && !flags.quiet) out.notice(`Created a repository at ${repository.location}.`);
          return backup(repository, options);
        },
        { create: 'first-use', forBackup: true },
      );
  await out.summary(result, () => backupSummary(result, flags.verbose));
  return result.warnings.length > 0 ? Exit.warnings : Exit.done;
}
