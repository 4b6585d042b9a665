import { closeSync, openSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import { errnoOf } from '@holdfast/system';
import { restingStat, statOf } from '../../source/database-stamp.js';
import { openSource, readFully } from '../../source/open-source.js';
import { sideFilesOf } from '../../source/side-files.js';
import { stampOf } from '../../source/stamp.js';
import { beginReading, connect, pinSideFiles, verdictOf } from './connect.js';
import { fold } from './fold.js';
import { COPY_NAME, type Task, type Verdict } from './tasks.js';

type CopyTask = Extract<Task, { kind: 'copy' }>;
type OnShare = (share: number) => void;

const STEP_BYTES = 8 * 1024 * 1024;
/** The catalog shares the disk, and the backup needs it. */
const SPARE_BYTES = 32 * 1024 * 1024;
const EAGER_MS = 150;
const nap = new Int32Array(new SharedArrayBuffer(4));

/** A writer that never pauses leaves gaps of microseconds, which SQLite's own backing off would keep missing. */
function persistently<T>(eager: boolean, attempt: () => T): T {
  for (const end = performance.now() + (eager ? EAGER_MS : 0); ; Atomics.wait(nap, 0, 0, Math.random() / 10)) {
    try {
      return attempt();
    } catch (error) {
      if (verdictOf(error).kind !== 'busy' || performance.now() >= end) throw error;
    }
  }
}

function requireRoom(folder: string, bytes: number): void {
  const { bavail, bsize, blocks } = statfsSync(folder);
  if (blocks > 0 && bavail * bsize < bytes + SPARE_BYTES)
    throw Object.assign(new Error('No room.'), { code: 'ENOSPC' });
}

/** Outside a read transaction the online backup would start again at each commit, and never end. */
async function copyOnline({ path, folder, eager }: CopyTask, onShare: OnShare): Promise<Verdict> {
  using database = connect(path, 'read');
  persistently(eager, () => beginReading(database));
  const copy = join(folder, COPY_NAME);
  const pageSize = database.pragma('page_size', { simple: true }) as number;
  requireRoom(folder, Number(statOf(path).size));
  writeFileSync(copy, '', { mode: 0o600 });
  const { totalPages } = await database.backup(copy, {
    progress({ totalPages, remainingPages }) {
      onShare(1 - remainingPages / totalPages);
      return STEP_BYTES / pageSize;
    },
  });
  // The driver takes a step that met a lock before it counted the pages for the last one.
  return totalPages > 0 && statSync(copy).size === totalPages * pageSize ? { kind: 'done' } : { kind: 'busy' };
}

/**
 * For a database that no connection has open, where SQLite would have to write beside it or in it before reading. The
 * files are copied, shown not to have changed meanwhile, and recovered in the scratch folder.
 */
async function copyAndRecover({ path, folder }: CopyTask, onShare: OnShare): Promise<Verdict> {
  const before = await restingStat(path);
  if (!before) return { kind: 'busy' };
  const sides = sideFilesOf(path).filter(({ state }) => state !== 'inert');
  if (sides.some(({ state }) => state !== 'pending'))
    return { kind: 'failed', reason: 'a crash cut short a transaction over several databases' };
  const files = [...sides, { path, suffix: '', stat: before }];
  const total = files.reduce((sum, { stat }) => sum + Number(stat.size), 0);
  requireRoom(folder, total);
  const buffer = Buffer.allocUnsafe(Math.min(STEP_BYTES, total));
  let done = 0;
  for (const file of files) {
    if (!(await restingStat(file.path))) return { kind: 'busy' };
    const copy = openSync(join(folder, COPY_NAME + file.suffix), 'wx', 0o600);
    using _copy = { [Symbol.dispose]: () => closeSync(copy) };
    // Closing the database drops this process's lock on it, so it comes last, and the proof comes before that.
    using source = openSource(file.path);
    for (let at = 0, count = 1; count > 0 && at < file.stat.size; at += count, done += count) {
      count = readFully(source, buffer, at);
      writeFileSync(copy, buffer.subarray(0, count));
      onShare(done / total);
      await breathe();
    }
    if (files.some((one) => stampOf(statOf(one.path)) !== stampOf(one.stat))) return { kind: 'busy' };
  }
  return sides.length > 0 ? fold(join(folder, COPY_NAME)) : { kind: 'done' };
}

const isOpenForWal = (path: string): boolean =>
  sideFilesOf(path).filter(({ suffix }) => suffix !== '-journal').length === 2;

export async function copyDatabase(task: CopyTask, onShare: OnShare): Promise<Verdict> {
  const { path, wal, eager } = task;
  try {
    using _pin = wal ? persistently(eager, () => pinSideFiles(path)) : undefined;
    // A program that connects for each transaction will be back in a moment, and its side files will then stay.
    for (let waits = 0; wal && eager && waits < 10 && !isOpenForWal(path); waits++) await sleep(5);
    return await (!wal || isOpenForWal(path) ? copyOnline : copyAndRecover)(task, onShare);
  } catch (error) {
    if (errnoOf(error) === 'ENOENT') return { kind: 'busy' };
    if (verdictOf(error).kind !== 'crashed') throw error;
    return copyAndRecover(task, onShare);
  }
}
