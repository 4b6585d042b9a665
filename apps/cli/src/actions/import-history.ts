import { importBorg, importRestic, type MoveOptions, type MoveResult } from '@holdfast/archives';
import { type Access, hostOf, type Job, repositoryLocation } from '@holdfast/jobs';
import { shortId } from '@holdfast/repository';
import { attempt, expandPath, readListFile } from '@holdfast/system';
import { type ArchiveFlags, archivePassword } from '../archive-password.js';
import { Exit } from '../exit-codes.js';
import { withOwnCommand } from '../output/own-command.js';
import { table } from '../output/table.js';
import { counted, formatBytes, formatNumber, formatTime } from '../output/text.js';
import { askHidden, canPrompt } from '../prompt.js';
import type { Action } from '../session.js';
import { type KeepFlags, keepPolicyOf } from './keep-policy.js';

const SHOWN_PATHS = 3;

type Flags = ArchiveFlags & KeepFlags & Pick<MoveOptions, 'match' | 'again' | 'program' | 'relativeTo'>;

function notCarried({ limits, notCarried: kinds }: MoveResult): string[] {
  const found = kinds.map(({ what, count, paths }) => {
    const more = count > SHOWN_PATHS ? ` and ${formatNumber(count - SHOWN_PATHS)} more` : '';
    return `${what}: ${paths.slice(0, SHOWN_PATHS).join(', ')}${more}`;
  });
  return ['What is not carried:', ...[...limits, ...found].map((line) => `  ${line}`)];
}

function summary(result: MoveResult, dryRun: boolean): string[] {
  const { imported, alreadyThere, removedSince, notChosen, failed, warnings } = result;
  const rows = imported.map(({ original, snapshot, time, files, bytes, name }) => {
    const stored = snapshot ? [shortId(snapshot), formatNumber(files!), formatBytes(bytes!)] : [];
    return [original, formatTime(time), ...stored, name];
  });
  const lines =
    rows.length > 0 ? table(['From', 'Time', ...(dryRun ? [] : ['ID', '>Files', '>Size']), 'Set'], rows) : [];
  const cost = `read ${formatBytes(result.bytesRead)}, and the repository grew by ${formatBytes(result.bytesStored)}`;
  lines.push(
    dryRun
      ? `Would import ${counted(rows.length, 'snapshot')}.`
      : `Imported ${counted(rows.length, 'snapshot')}; ${cost}.`,
  );
  for (const [count, what] of [
    [alreadyThere, 'imported before'],
    [removedSince, 'imported before and since removed; --again brings those back'],
    [notChosen, 'not chosen'],
  ] as const)
    if (count > 0) lines.push(`  ${counted(count, 'snapshot')} ${what}`);
  lines.push(...notCarried(result));
  if (!dryRun && failed.length + warnings.length === 0)
    lines.push(
      withOwnCommand('Before you delete the old repository, run `holdfast check --read-data` and try a restore.'),
    );
  return lines;
}

/** Of two jobs with the same sources, the one that backs up to this repository is meant. */
function setsOf(access: Access, location: string): MoveOptions['sets'] {
  const { config } = access;
  const usualPlace = (job: Job): string => repositoryLocation({ ...access, flags: {} }, job);
  const isHere = (job: Job): number => Number(usualPlace(job).replace(/\/+$/, '') === location.replace(/\/+$/, ''));
  return config.jobs
    .toSorted((a, b) => isHere(b) - isHere(a))
    .map((job) => ({ name: job.setName, host: hostOf(config, job), sources: sourcesOf(job), keep: job.keep }));
}

/** A job whose list cannot be read has no sources to compare. */
function sourcesOf({ sources, listFile }: Job): string[] {
  return attempt(() => [...sources, ...(listFile === undefined ? [] : readListFile(listFile))]) ?? [];
}

function rotationNotice({ name, count }: MoveResult['dueForRotation'][number], dryRun: boolean): string {
  const ways = dryRun ? 'or import with -n into a set of their own' : 'or `holdfast pin` them';
  return `The job of the set ${name} keeps less than this: its next runs in this repository will remove ${formatNumber(count)} of these snapshots. To keep them, widen its keep rules first, ${ways}.`;
}

export const importHistoryAction =
  (tool: 'restic' | 'borg'): Action<Flags> =>
  async (session, words, flags) => {
    // Where a variable names the repository, the tool's own options come first.
    const [from, programArgs] = words[0]?.startsWith('-') ? [undefined, words] : [words[0], words.slice(1)];
    const { match, again, program, relativeTo, name, host, dryRun = false } = flags;
    const where = await session.repositoryOptions();
    const askPassword = async (): Promise<string> => {
      session.out.clearProgress();
      return (await askHidden([`Password of the ${tool} repository: `]))[0]!;
    };
    const result = await { restic: importRestic, borg: importBorg }[tool](where, {
      ...session.operation,
      ...{ match, again, program, programArgs, relativeTo, name, host, dryRun },
      from: !from || from.includes(':') ? from : expandPath(from),
      password: archivePassword(flags),
      askPassword: canPrompt() ? askPassword : undefined,
      keep: keepPolicyOf(flags),
      sets: setsOf(await session.access(), where.location),
    });
    await session.out.summary(result, () => summary(result, dryRun));
    const { imported, failed, warnings } = result;
    if (flags.quiet && !flags.json && imported.length > 0)
      for (const line of notCarried(result)) session.out.quote(line);
    for (const due of result.dueForRotation) session.out.notice(rotationNotice(due, dryRun));
    if (failed.length + warnings.length === 0) return Exit.done;
    const lacking = [
      ...(failed.length > 0 ? [`${counted(failed.length, 'snapshot')} could not be imported.`] : []),
      ...(warnings.length > 0 ? [`${counted(warnings.length, 'path')} had to be left out.`] : []),
    ];
    const hints = new Set(failed.map(({ hint }) => hint));
    session.out.notice([...lacking, 'Keep the old repository.', ...hints].join(' '));
    return failed.length > 0 ? Exit.failed : Exit.warnings;
  };
