import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openSqlite } from '@holdfast/catalog';
import { filesUnder, type Sandbox } from '@holdfast/testkit';
import { onTestFinished } from 'vitest';

export function query(path: string, sql: string): unknown {
  const database = openSqlite(path, { fileMustExist: true });
  try {
    return database.prepare(sql).pluck().get();
  } finally {
    database.close();
  }
}

/** Each account holds 100, and a kilobyte that does not compress. */
export function createBank(path: string, mode: string, accounts = 100): string {
  const database = openSqlite(path);
  database.exec(`
    PRAGMA synchronous = OFF;
    PRAGMA journal_mode = ${mode};
    CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance INTEGER, notes BLOB);
    WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < ${accounts})
    INSERT INTO accounts SELECT id, 100, randomblob(990) FROM n`);
  database.close();
  return path;
}

export const totalOf = (path: string) => query(path, 'SELECT sum(balance) FROM accounts');

/** Another program. Its locks must be its own, so it is a real process, which stays until it is killed. */
export async function startProgram(script: string, loop = '') {
  const source = `
    const Database = require('better-sqlite3');
    ${script};
    process.on('message', (sql) => process.send(Boolean(db.exec(sql))));
    process.send(true, () => { ${loop && `for (;;) { ${loop} }`} });`;
  const cwd = fileURLToPath(new URL('../../../catalog', import.meta.url));
  const child = spawn(process.execPath, ['-e', source], { cwd, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
  const exited = once(child, 'exit');
  const crash = async () => void (child.kill('SIGKILL') && (await exited));
  onTestFinished(crash);
  await once(child, 'message');
  const exec = async (sql: string) => {
    child.send(sql);
    await once(child, 'message');
  };
  return { crash, isAlive: () => child.exitCode === null, exec };
}

export const connectTo = (path: string, sql: string, loop?: string) =>
  startProgram(
    `const db = new Database(${JSON.stringify(path)}, { timeout: 60000 }); db.exec(${JSON.stringify(sql)})`,
    loop,
  );

export const RAISE = 'UPDATE accounts SET balance = balance + 1';
/** A small cache makes SQLite write into the database before the commit. */
export const HALF_WRITTEN = `PRAGMA cache_size = 2; BEGIN; ${RAISE}`;

export const scratchFiles = (box: Sandbox) =>
  filesUnder(join(box.home, 'cache')).filter((name) => /scratch/.test(name));
export const namesIn = (folder: string) => readdirSync(folder).sort();
