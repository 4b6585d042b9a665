import type { Pool } from '@holdfast/system';
import type { BackupTasks } from './scan/worker.js';
import { SourceWaits, waitingThreads } from './source-waits.js';

/** Starting a thread costs about as much as it would save of this much work. */
const [WORTH_MS, WORTH_BYTES] = [500, 4 * 1024 * 1024];

export interface Standing {
  files: number;
  bytesRead: number;
  /** Whether the key has been derived. */
  isOpen: boolean;
  /** Whether the destination is what the backup waits for. */
  isHeldUp: boolean;
}

/** Decides how many threads a scan has. It only ever adds them. */
export class Staffing {
  /** How many files the last snapshot had. */
  expectedFiles = 0;
  readonly #pool: Pool<BackupTasks>;
  readonly #threads: number;
  readonly #mayGrow: boolean;
  readonly #waits = new SourceWaits();
  readonly #started = performance.now();

  /** With `expectsLittle`, one core is left to deriving the key, since a scan that finds nothing new may be over by then. */
  constructor(pool: Pool<BackupTasks>, { mayGrow, expectsLittle }: { mayGrow: boolean; expectsLittle: boolean }) {
    this.#pool = pool;
    this.#threads = pool.size;
    this.#mayGrow = mayGrow;
    if (expectsLittle) pool.size = Math.max(1, pool.size - 1);
    pool.start(2);
  }

  /** Call it ten times a second. True if the threads have mostly been waiting for the source. */
  review(standing: Standing): boolean {
    const pool = this.#pool;
    if (this.#hasMuchLeft(standing)) pool.size = Math.max(pool.size, this.#threads);
    const busy = standing.isOpen && !standing.isHeldUp ? pool.threads.filter(({ load }) => load > 0).length : 0;
    if (!this.#waits.look(busy)) return false;
    // A thread stays once it has started, so each doubling must be earned anew.
    if (this.#mayGrow) pool.size = Math.max(pool.size, Math.min(2 * pool.size, waitingThreads()));
    return true;
  }

  #hasMuchLeft({ files, bytesRead, isOpen }: Standing): boolean {
    const spent = performance.now() - this.#started;
    const left = (spent * (this.expectedFiles - files)) / Math.max(1, files);
    return bytesRead > WORTH_BYTES || (isOpen && (left > WORTH_MS || spent > 4 * WORTH_MS));
  }
}
