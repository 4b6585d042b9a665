import { workerData } from 'node:worker_threads';
import { hasContent } from '../restore/drafts.js';
import {
  type Finish,
  type Finished,
  fillFile,
  finishFiles,
  type Trouble,
  type WriteTask,
  writeBlocks,
} from '../restore/write-files.js';
import { serveTasks } from '../threads/pool.js';

const tasks = {
  write: (task: WriteTask): Trouble[] => writeBlocks(workerData as Uint8Array, task),
  fill: (file: Finish): Finished => fillFile(file),
  finish: (files: Finish[]): Finished[] => finishFiles(files),
  compare: (files: { path: string; refs: string; from?: number }[]): boolean[] =>
    files.map(({ path, refs, from }) => hasContent(path, Buffer.from(refs, 'latin1'), from)),
};

export type RestoreTasks = typeof tasks;
serveTasks(tasks);
