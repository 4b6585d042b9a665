import { workerData } from 'node:worker_threads';
import { release } from '@holdfast/system';
import { inspectPack, type PackInspection, type PackVerdict } from './inspect-pack.js';

export const checkTasks = {
  inspect(pack: PackInspection): PackVerdict {
    const verdict = inspectPack(workerData as Uint8Array, pack);
    release(pack.bytes);
    return verdict;
  },
};

export type CheckTasks = typeof checkTasks;
