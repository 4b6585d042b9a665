import { beforeThreadEnds, threadSetup } from '@holdfast/system';
import { ScanContext, type WorkerSetup } from './context.js';
import { type BatchResult, BUDGET, emptyTally, type Job } from './jobs.js';
import { measureDevice, readDeviceSegment } from './read-device.js';
import { readFile, readSegment } from './read-file.js';
import { scanFolder, scanPageAndBelow } from './scan-folder.js';

let opened: ScanContext | undefined;
const context = (): ScanContext => (opened ??= new ScanContext(threadSetup<WorkerSetup>()));
beforeThreadEnds(() => opened?.catalog[Symbol.dispose]());

function perform(job: Job): BatchResult['outcomes'][number] {
  if (job.kind === 'folder') return scanFolder(context(), job.place);
  if (job.kind === 'page') return scanPageAndBelow(context(), job);
  if (job.kind === 'file') return (job.device ? measureDevice : readFile)(context(), job);
  return (job.file.device ? readDeviceSegment : readSegment)(context(), job);
}

export const backupTasks = {
  batch(jobs: Job[]): BatchResult {
    const result: BatchResult = { outcomes: [], tally: emptyTally(), owners: context().owners.ids };
    context().tally = result.tally;
    context().budget = BUDGET;
    for (const job of jobs) {
      context().state.throwIfStopped();
      result.outcomes.push(perform(job));
      if (!context().hasTime) break;
    }
    return result;
  },
  flush: (_: null): void => opened?.blocks.flush(),
};

export type BackupTasks = typeof backupTasks;
