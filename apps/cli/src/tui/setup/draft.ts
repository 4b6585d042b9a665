import { existsSync } from 'node:fs';
import { type JobSetup, loadConfig } from '@holdfast/jobs';
import { readListFile } from '@holdfast/system';

/** The answers so far. */
export type Draft = Partial<JobSetup> & Pick<JobSetup, 'sources'>;

/** The answers that a Backutil `config.ini` gives. Listed paths that are not on this machine are left for the user. */
export async function draftFromBackutil(path: string): Promise<Draft> {
  const { name, listFile, repository, keep } = (await loadConfig({ path })).jobs[0]!;
  const sources = listFile && existsSync(listFile) ? readListFile(listFile) : [];
  // One whose letters were guessed is typed afresh.
  const password = repository.passwordGuessedFrom ? undefined : repository.password;
  return { name, sources, location: repository.location, password, keep };
}
