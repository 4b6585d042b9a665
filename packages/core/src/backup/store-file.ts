import type { JobQueue } from './job-queue.js';
import type { FileJob, FileOutcome, SegmentJob } from './scan/jobs.js';
import { READ_ATTEMPTS, SEGMENT_BYTES } from './scan/jobs.js';

/** Stores the files that workers hand back. A large one is read by all of them, a segment each. */
export class FileStore {
  readonly #queue: JobQueue;

  constructor(queue: JobQueue) {
    this.#queue = queue;
  }

  async store(job: FileJob): Promise<Exclude<FileOutcome, { kind: 'split' }>> {
    for (let attempt = 1; ; attempt++) {
      const outcome = await this.#queue.run({ ...job, whole: attempt === READ_ATTEMPTS });
      if (outcome.kind !== 'split') return outcome;
      const { entry, stamp, seen } = outcome;
      const segments: SegmentJob[] = [];
      for (let start = 0; start < entry.size; start += SEGMENT_BYTES) {
        const end = Math.min(start + SEGMENT_BYTES, entry.size);
        segments.push({ kind: 'segment', file: { ...job, size: entry.size }, start, end, stamp: seen });
      }
      const parts = await Promise.all(segments.map((segment) => this.#queue.run(segment)));
      if (parts.every(({ stable, end }, at) => stable && end === (parts[at + 1]?.start ?? entry.size))) {
        entry.content = Buffer.from(parts.map(({ refs }) => refs).join(''), 'latin1');
        return { kind: 'stored', entry, stamp };
      }
    }
  }
}
