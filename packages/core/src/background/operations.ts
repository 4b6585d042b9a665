import { repositoryOptions } from '../config/access.js';
import { HoldfastError } from '../error.js';
import { runBackupTask } from '../jobs/backup-task.js';
import { runJob } from '../jobs/run-job.js';
import type { OperationOptions } from '../operation.js';
import { withRepository } from '../repository/open.js';
import type { RepositoryOptions } from '../repository/options.js';
import type { Repository } from '../repository/repository.js';
import { restore } from '../restore/restore.js';
import { selectSnapshot } from '../snapshots/select.js';
import type { Context } from './child.js';
import { confineTarget } from './confine.js';
import type { BackgroundInput, BackgroundOperation, BackgroundResult } from './in-background.js';

const placeOf = ({ access, job, signal }: Context): RepositoryOptions => repositoryOptions({ ...access, signal }, job);

const opened = <T>(context: Context, work: (repository: Repository) => Promise<T>): Promise<T> =>
  withRepository(placeOf(context), work);

const listening = ({ signal, onProgress, onWarning }: Context): OperationOptions => ({ signal, onProgress, onWarning });

export const OPERATIONS: {
  [Name in BackgroundOperation]: (input: BackgroundInput<Name>, context: Context) => Promise<BackgroundResult<Name>>;
} = {
  async job(input, context) {
    if (!context.job) throw new HoldfastError('usage', 'No job was given to run.', 'Name one of the configured jobs.');
    return runJob(context.access, context.job, { ...input, ...listening(context) });
  },

  backup: ({ task, ...input }, context) => runBackupTask(placeOf(context), task, { ...input, ...listening(context) }),

  restore: ({ snapshot, name, beneath, ...input }, context) =>
    opened(context, (repository) => {
      const chosen = selectSnapshot(repository, snapshot, { name, paths: input.paths });
      const confined = beneath === undefined ? {} : { to: confineTarget(context.access, beneath, input.to ?? '.') };
      return restore(repository, chosen, { ...input, ...confined, ...listening(context) });
    }),
};
