import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Cell, UserQuery } from '@holdfast/catalog';
import type { SqlReply, SqlRequest } from '../history/sql.js';

const BATCH_BYTES = 256 * 1024;
const MAX_ROW_BYTES = 16 * 1024 * 1024;
const MAX_MEMORY_BYTES = 2 * 1024 ** 3;

// While SQLite has this thread, only another can notice that the parent was killed, or that memory is running away.
const WATCHDOG = `setInterval(() => {
  try {
    process.kill(${process.ppid}, 0);
    if (process.memoryUsage.rss() < ${MAX_MEMORY_BYTES}) return;
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 200)`;

const reply = (message: SqlReply): boolean => process.send!(message);
const weight = (cell: Cell): number => 16 + (typeof cell === 'string' || cell instanceof Uint8Array ? cell.length : 0);

async function answer({ catalog, sql, name, explain }: SqlRequest): Promise<void> {
  using query = new UserQuery(catalog, name);
  const { columns, rows: all } = explain ? query.plan(sql) : query.rows(sql);
  const rows: Cell[][] = [];
  let bytes = 0;
  for (const row of all) {
    const size = row.reduce<number>((sum, cell) => sum + weight(cell), 0);
    if (size > MAX_ROW_BYTES) throw Object.assign(new Error('A row may hold at most 16 MiB'), { code: 'REFUSED' });
    rows.push(row);
    bytes += size;
    if (bytes < BATCH_BYTES) continue;
    reply({ columns, rows: rows.splice(0), done: false });
    bytes = 0;
    await once(process, 'message');
  }
  reply({ columns, rows, done: true });
}

// Ctrl-C reaches the whole process group. The parent decides what it means.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
const [request] = (await once(process, 'message')) as [SqlRequest];
new Worker(WATCHDOG, { eval: true }).unref();
await answer(request).catch(({ message, code = '' }: NodeJS.ErrnoException) => reply({ error: message, code }));
