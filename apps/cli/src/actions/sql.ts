import { queryCatalog, type SqlBatch, type SqlValue } from '@holdfast/core';
import { csvRecord, HoldfastError } from '@holdfast/system';
import { type CatalogFlags, withHistory } from '../catalog-access.js';
import type { Output } from '../output/output.js';
import { table } from '../output/table.js';
import { printable } from '../output/text.js';
import type { Session } from '../session.js';

/** JSON is held back until the query has ended, so an endless one needs a limit. */
const MAX_JSON_BYTES = 512 * 1024 * 1024;

type Batches = AsyncIterable<SqlBatch>;

const plain = (value: SqlValue) => (value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value);

/** A second column with one name becomes `name:1`, as it does in a subquery. */
function distinct(columns: string[]): string[] {
  const taken = new Set<string>();
  for (const column of columns) {
    let name = column;
    for (let count = 1; taken.has(name); count++) name = `${column}:${count}`;
    taken.add(name);
  }
  return [...taken];
}

async function* objects(batches: Batches): AsyncGenerator<object> {
  let bytes = 0;
  for await (const { columns, rows } of batches) {
    const names = distinct(columns);
    for (const row of rows) {
      const values = row.map((value) => (typeof value === 'bigint' ? String(value) : plain(value)));
      bytes += values.reduce<number>((sum, value, at) => sum + String(value).length + names[at]!.length + 6, 0);
      if (bytes > MAX_JSON_BYTES) {
        throw new HoldfastError(
          'usage',
          'With --json, an answer may take at most 512 MiB.',
          'Add a LIMIT, or use --csv.',
        );
      }
      yield Object.fromEntries(values.map((value, at) => [names[at], value]));
    }
  }
}

/** Prints each batch as it comes. Only the first has headings. */
async function print(out: Output, batches: Batches, lines: (batch: SqlBatch) => string[]): Promise<void> {
  let skip = 0;
  for await (const batch of batches) {
    const text = lines(batch)
      .slice(skip)
      .map((line) => `${line}\n`);
    if (!(await out.write(text.join('')))) return;
    skip = 1;
  }
}

function csvLines({ columns, rows }: SqlBatch): string[] {
  const lines = [columns, ...rows].map((row) => csvRecord(row.map(plain)));
  return process.stdout.isTTY ? lines.map(printable) : lines;
}

/** Padding every row to one huge value would multiply it, so a batch that has one is not lined up. */
const MAX_ALIGNED = 1000;

function tableLines({ columns, rows }: SqlBatch): string[] {
  const numeric = (at: number): boolean =>
    rows.length > 0 &&
    rows.every((row) => row[at] === null || typeof row[at] === 'number' || typeof row[at] === 'bigint');
  const cells = rows.map((row) => row.map((value) => String(plain(value) ?? 'NULL')));
  if ([columns, ...cells].some((row) => row.some(({ length }) => length > MAX_ALIGNED)))
    return [columns, ...cells].map((row) => row.map(printable).join('  '));
  return table(
    columns.map((column, at) => (numeric(at) || column.startsWith('>') ? `>${column}` : column)),
    cells,
  );
}

function planLines({ rows }: SqlBatch): string[] {
  const depths = new Map<SqlValue | undefined, number>();
  const steps = rows.map(([id, parent, detail]) => {
    depths.set(id, (depths.get(parent) ?? 0) + 1);
    return '  '.repeat(depths.get(id)!) + printable(String(detail));
  });
  return ['QUERY PLAN', ...steps];
}

export function sqlAction(
  session: Session,
  [query]: string[],
  flags: CatalogFlags & { csv?: boolean; explain?: boolean },
): Promise<number> {
  const { name, explain, json, csv } = flags;
  return withHistory(session, flags, (view) => {
    const batches = queryCatalog(view, query!, { name, explain, signal: session.signal });
    if (json) return session.out.list(objects(batches), String);
    return print(session.out, batches, csv ? csvLines : explain ? planLines : tableLines);
  });
}
