import { resolve } from 'node:path';
import { BACKUTIL_LOG, backutilLog } from '@holdfast/jobs';
import { shortId } from '@holdfast/repository';
import { toHoldfastError } from '@holdfast/system';
import { mentionOldProgram } from '../old-program.js';
import { rotationSummary } from '../output/rotation-summary.js';
import { counted, printable } from '../output/text.js';
import type { Session } from '../session.js';
import { type BackupFlags, reportBackup, takeBackup } from './backup.js';

/** Set when the package is bundled. */
declare const HOLDFAST_VERSION: string;

export async function backutilAction(session: Session, _args: string[], flags: BackupFlags): Promise<number> {
  const log = backutilLog(resolve(BACKUTIL_LOG), HOLDFAST_VERSION, session.out.notice);
  log('Attempt', 'Starting a backup.');
  const outcome = await mentionOldProgram(session)
    .then(() => takeBackup(session, [], flags))
    .catch((thrown: unknown) => {
      log('Failure', printable(toHoldfastError(thrown).message));
      throw thrown;
    });

  const { result, error } = outcome;
  const warnings = result?.warnings ?? [];
  for (const { path, message } of warnings) log('Warning', printable(path ? `${path}: ${message}` : message));
  if (result?.snapshot) {
    const { files, snapshot, name } = result;
    log(
      'Success',
      printable(
        `Saved snapshot ${shortId(snapshot)} of ${name} with ${counted(files.new + files.changed, 'new or changed file')}.`,
      ),
    );
  }
  if (result?.rotation) log('Success', rotationSummary(result.rotation).join(' '));
  if (error) log('Failure', printable(error.message));
  else if (warnings.length > 0) log('Warning', `Finished with ${counted(warnings.length, 'warning')}.`);
  else log('Success', 'Finished.');
  return reportBackup(session, outcome);
}
