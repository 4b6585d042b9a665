import { threadSetup } from '@holdfast/system';
import { hasContent } from './drafts.js';
import {
  type Finish,
  type Finished,
  fillFile,
  finishFiles,
  type Trouble,
  type WriteTask,
  writeBlocks,
} from './write-files.js';

export const restoreTasks = {
  write: (task: WriteTask): Trouble[] => writeBlocks(threadSetup(), task),
  fill: (file: Finish): Finished => fillFile(file),
  finish: (files: Finish[]): Finished[] => finishFiles(files),
  compare: (files: { path: string; refs: string; from?: number }[]): boolean[] =>
    files.map(({ path, refs, from }) => hasContent(path, Buffer.from(refs, 'latin1'), from)),
};

export type RestoreTasks = typeof restoreTasks;
