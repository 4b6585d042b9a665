import {
  type ErrorReport,
  type OperationOptions,
  type Progress,
  toHoldfastError,
  type Warning,
} from '@holdfast/system';
import { ProgressLine } from '../../output/progress-line.js';
import { Store } from './store.js';

const REDRAW_MS = 250;
const WARNINGS_KEPT = 1000;

/** How an operation ended, in words. The first line is the headline. */
export interface Outcome {
  lines: string[];
  trouble?: boolean;
  error?: ErrorReport | null;
}

/** A long operation, which goes on whatever screen is showing. */
export interface Task {
  title: string;
  identity: string;
  progress: Progress;
  /** The progress in words. */
  status: string;
  warnings: Warning[];
  warningCount: number;
  /** Absent while it runs. */
  outcome?: Outcome;
  stopper: AbortController;
  done: Promise<void>;
}

export class Tasks extends Store {
  running: Task[] = [];
  /** The one that ended last. */
  finished: Task | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** A task with the same identity that is still running is given in place of a second one. */
  start(title: string, work: (options: OperationOptions) => Promise<Outcome>, identity = title): Task {
    const same = this.running.find((task) => task.identity === identity);
    if (same) return same;
    const stopper = new AbortController();
    const words = new ProgressLine();
    const options: OperationOptions = {
      signal: stopper.signal,
      onProgress: (progress) => {
        Object.assign(task, { progress, status: words.describe(progress) });
        this.#changedSoon();
      },
      onWarning: (warning) => {
        if (task.warningCount++ < WARNINGS_KEPT) task.warnings.push(warning);
        this.#changedSoon();
      },
    };
    const done = Promise.resolve(options)
      .then(work)
      .catch((error: unknown) => ({ lines: [], error: toHoldfastError(error).toJSON() }))
      .then((outcome) => {
        task.outcome = outcome;
        this.running = this.running.filter((other) => other !== task);
        this.finished = task;
        this.changed();
      });
    const progress = { phase: 'starting' };
    const task: Task = { title, identity, progress, status: 'Starting…', warnings: [], warningCount: 0, stopper, done };
    this.running = [...this.running, task];
    this.changed();
    return task;
  }

  cancel(task: Task): void {
    task.stopper.abort();
    this.changed();
  }

  async cancelAll(): Promise<void> {
    for (const { stopper } of this.running) stopper.abort();
    await Promise.all(this.running.map(({ done }) => done));
    clearTimeout(this.#timer);
  }

  #changedSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.changed();
    }, REDRAW_MS);
  }
}
