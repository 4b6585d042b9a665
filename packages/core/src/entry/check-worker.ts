import { workerData } from 'node:worker_threads';
import { inspectPack, type PackInspection, type PackVerdict } from '../check/inspect-pack.js';
import { serveTasks } from '../threads/pool.js';
import { release } from '../threads/release.js';

const tasks = {
  inspect(pack: PackInspection): PackVerdict {
    const verdict = inspectPack(workerData as Uint8Array, pack);
    release(pack.bytes);
    return verdict;
  },
};

export type CheckTasks = typeof tasks;
serveTasks(tasks);
