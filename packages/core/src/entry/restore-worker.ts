import { workerData } from 'node:worker_threads';
import {
  type Finish,
  finishFiles,
  hasContent,
  type Trouble,
  type WriteTask,
  writeBlocks,
} from '../restore/write-files.js';
import { serveTasks } from '../threads/pool.js';

const tasks = {
  write: (task: WriteTask): Trouble[] => writeBlocks(workerData as Uint8Array, task),
  finish: (files: Finish[]): Trouble[] => finishFiles(files),
  compare: (files: { path: string; refs: string }[]): boolean[] =>
    files.map(({ path, refs }) => hasContent(path, Buffer.from(refs, 'latin1'))),
};

export type RestoreTasks = typeof tasks;
serveTasks(tasks);
