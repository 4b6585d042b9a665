import { checkRestoreOptions, type RecoverOptions, type RecoverResult, recover } from '@holdfast/core';
import { writeRecoveredJobs } from '@holdfast/jobs';
import { platformFolders, reasonOf } from '@holdfast/system';
import { restoreExitCode, restoreSummary } from '../output/restore-summary.js';
import { counted } from '../output/text.js';
import type { GlobalFlags, Session } from '../session.js';

type RecoverFlags = GlobalFlags &
  Pick<RecoverOptions, 'to' | 'inPlace' | 'overwrite' | 'keepBoth' | 'numericOwner' | 'threads'>;

interface Configuration {
  host: string;
  /** Null after a dry run, or if it could not be written. */
  path: string | null;
  jobs: { name: string; leftOut: string[] }[];
}

/** One file for each host. Failing to write it takes nothing from the files that are back. */
async function writeConfigurations({ out, flags }: Session, result: RecoverResult): Promise<Configuration[]> {
  const written: Configuration[] = [];
  for (const host of new Set(result.jobs.map((one) => one.host))) {
    const own = result.jobs.filter((one) => one.host === host);
    const jobs = own.map(({ job }) => job);
    const folder = own[0]!.folder ?? platformFolders().config;
    let path: string | null = null;
    try {
      if (!flags.dryRun) path = await writeRecoveredJobs(folder, jobs);
    } catch (error) {
      const warning = { path: folder, message: `Cannot write the jobs' configuration here: ${reasonOf(error)}.` };
      result.warnings.push(warning);
      out.warning(warning);
    }
    written.push({ host, path, jobs: jobs.map(({ name, leftOut }) => ({ name, leftOut })) });
  }
  return written;
}

function configurationLines({ path, jobs }: Configuration, dryRun: boolean | undefined): string[] {
  const what = `configuration of ${counted(jobs.length, 'job')} (${jobs.map(({ name }) => name).join(', ')})`;
  if (path === null && !dryRun) return [];
  return [
    path === null ? `Dry run: would write the ${what}.` : `The ${what} is in ${path}`,
    ...jobs.flatMap(({ name, leftOut }) =>
      leftOut.map((part) => `  Left out of ${name}, as it may be secret: ${part}`),
    ),
    ...(path === null ? [] : ['  Nothing is installed or run. The top of that file says how to carry on.']),
  ];
}

export async function recoverAction(session: Session, _args: string[], flags: RecoverFlags): Promise<number> {
  const { to, inPlace, overwrite, keepBoth, numericOwner, threads, dryRun, name, host } = flags;
  const { out } = session;
  const options: RecoverOptions = {
    ...session.operation,
    ...{ to, inPlace, overwrite, keepBoth, numericOwner, threads, dryRun, name, host },
    onAction: ({ action, path }) => out.detail(`${action} ${path}`),
  };
  checkRestoreOptions(options);
  const { sets, configurations, warnings, damaged } = await session.recorded('restore', async (repository) => {
    const result = await recover(repository, options);
    const configurations = await writeConfigurations(session, result);
    return { sets: result.sets, configurations, warnings: result.warnings, damaged: result.damaged };
  });
  for (const set of sets) out.notes(set.notes.map((note) => ({ ...note, path: note.path || set.name })));
  await out.summary({ sets, configurations, warnings, damaged }, () => [
    ...sets.flatMap((set) => restoreSummary(set, dryRun)),
    ...configurations.flatMap((configuration) => configurationLines(configuration, dryRun)),
    ...(configurations.length === 0 ? ["These snapshots record no job's configuration."] : []),
  ]);
  return restoreExitCode({ warnings, damaged });
}
