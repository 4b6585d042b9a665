import type { ErrorReport } from '@holdfast/system';
import type { Access } from '../config/access.js';
import { type Job, NO_CONFIG } from '../config/config.js';
import { type ConfigSearch, configIdentity, findConfigFile } from '../config/load.js';
import { runAfterCommands } from './commands.js';
import { RunHistory } from './history.js';
import { knownWebhook } from './known-webhooks.js';
import { type Run, refusalOf } from './run.js';
import { tellEnd } from './tell.js';

// The ends of a run that `runJob` is not there to see.

/** Records and tells that a scheduled run of these jobs, or of all, could not begin. The file may be what is wrong. */
export async function failUnstarted(
  search: ConfigSearch & Pick<Access, 'onNotice' | 'clock'>,
  names: readonly string[],
  error: ErrorReport,
): Promise<void> {
  const found = findConfigFile(search);
  if (found === undefined) return;
  const path = configIdentity(found);
  const { env, folders, onNotice, clock } = search;
  const access: Access = { config: { ...NO_CONFIG, path }, env, folders, onNotice, clock };
  const { salvageRecipients } = await import('../config/salvage.js');
  using history = new RunHistory(access);
  for (const job of salvageRecipients(path, names)) {
    const run = history.start({ kind: 'backup', job: job.name, config: path, origin: 'schedule' });
    const webhook = job.webhook ?? knownWebhook(access, job.name);
    await tellEnd(access, history, { ...job, webhook }, history.finish(run, { error }));
  }
}

/** Ends the run of a job in place of a background process that died, or never got to it. */
export async function endAbandoned(
  access: Access,
  history: RunHistory,
  job: Job,
  run: Run,
  error: ErrorReport,
): Promise<Run> {
  const recorded = history.get(run.id);
  if (error.code === 'busy') return history.finish(run, { error: refusalOf(run, error) });
  // It died while telling of an end that it had recorded.
  if (recorded?.finishedAt) return tellEnd(access, history, job, recorded);
  const messages = [error.message];
  for (const moment of error.code === 'failed' ? (['afterSnapshot', 'after'] as const) : [])
    messages.push(...(await runAfterCommands(moment, access, job, { error })));
  return tellEnd(access, history, job, history.finish(run, { error: { ...error, message: messages.join(' ') } }));
}
