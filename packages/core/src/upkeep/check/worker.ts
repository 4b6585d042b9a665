import { release, threadSetup } from '@holdfast/system';
import { inspectPack, type PackInspection, type PackVerdict } from './inspect-pack.js';

export const checkTasks = {
  inspect(pack: PackInspection): PackVerdict {
    const verdict = inspectPack(threadSetup(), pack);
    release(pack.bytes);
    return verdict;
  },
};

export type CheckTasks = typeof checkTasks;
