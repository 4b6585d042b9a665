import { rmSync } from 'node:fs';
import { claimProcess } from '@holdfast/system';
import { probe, verdictOf } from '../sqlite/helper/connect.js';
import { copyDatabase } from '../sqlite/helper/copy.js';
import { fold } from '../sqlite/helper/fold.js';
import type { Reply, Task, Verdict } from '../sqlite/helper/tasks.js';

claimProcess();

let scratch: string | undefined;

const send = (reply: Reply): void => void process.send!(reply, () => {});

async function perform(task: Task): Promise<Verdict> {
  if (task.kind === 'probe') return probe(task);
  if (task.kind === 'fold') return fold(task.path);
  scratch = task.folder;
  return copyDatabase(task, (share) => send({ share }));
}

process.on('message', ({ id, task }: { id: number; task: Task }) => {
  perform(task)
    .catch(verdictOf)
    .then((verdict) => send({ id, verdict }));
});

// Ctrl-C reaches the whole process group. The parent decides what follows, and this ends when the parent does.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => {});

process.on('disconnect', () => {
  try {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
});
