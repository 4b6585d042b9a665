import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  backup,
  diffSnapshots,
  diffWithDisk,
  diskUsage,
  fileHistory,
  findFiles,
  listCatalogFiles,
  optimizeCatalog,
  queryCatalog,
  restore,
  updateHistory,
} from '@holdfast/core';
import { listSnapshots, readFile } from '@holdfast/repository';
import { IN_MEMORY, Sandbox, seededBytes, settle, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';
import { all } from './asking.js';

/** The tables that grow with the number of files. The others have a row for each snapshot or pack. */
const LARGE = ['chunks', 'blocks', 'stat_pages', 'history_dirs', 'history_versions', 'history_cuts'];

function planOf(db, sql: string): string[] {
  const bare = sql.replace(/'[^']*'/g, '');
  const named = Object.fromEntries([...bare.matchAll(/:(\w+)/g)].map(([, name]) => [name, 1]));
  const values = [...bare.matchAll(/\?/g)].map(() => 1);
  return db
    .prepare(`EXPLAIN QUERY PLAN ${sql}`)
    .all(...values, named)
    .map(({ detail }) => detail);
}

/** Steps that read all of a large table: a scan, a skip-scan, or the making of an automatic index. */
function fullScans(db, sql: string): string[] {
  const names = LARGE.flatMap((table) => [
    table,
    ...[...sql.matchAll(new RegExp(`\\b${table} (?:AS )?([a-z]+)\\b`, 'g'))].map((match) => match[1]),
  ]);
  return planOf(db, sql).filter((step) => {
    const [how, name] = step.split(' ');
    return names.includes(name) && (how === 'SCAN' || /AUTOMATIC|ANY\(/.test(step) || !step.includes('('));
  });
}

test('no hot query scans a large table, and every index earns its place', async () => {
  const box = new Sandbox(IN_MEMORY);
  const file = join(box.source, '3/3');
  const files = Array.from({ length: 2000 }, (_, at) => [`${at % 200}/${at}`, `content ${at}`]);
  writeTree(box.source, { ...Object.fromEntries(files), big: seededBytes(1, 6e6) });
  await settle();
  await box.open(async (repository) => {
    const { catalog } = repository;
    const { db } = catalog.connection;
    const take = () => backup(repository, { sources: [box.source], threads: 1 });
    await take();
    rmSync(join(box.source, '1'), { recursive: true });
    renameSync(join(box.source, 'big'), join(box.source, 'moved'));
    writeTree(box.source, { '3/3': 'changed' });
    await take();
    await updateHistory(repository);
    const [a, b] = listSnapshots(repository);
    for (const pattern of ['7', '3/*']) findFiles(repository, { pattern });
    fileHistory(repository, file);
    expect(() => fileHistory(repository, '/unknown')).toThrow();
    diskUsage(repository, b);
    await all(listCatalogFiles(repository, b));
    await all(diffSnapshots(repository, a, b));
    await all(diffWithDisk(repository, a));
    await all(readFile(repository, a, file));
    await restore(repository, a, { paths: [file], to: join(box.root, 'out'), threads: 1 });
    // Worker threads run these on connections of their own.
    catalog.chunks.missing(Buffer.alloc(36));
    catalog.chunks.locateAll(Buffer.alloc(36));
    catalog.statCache.pages(1, Buffer.from('/'), Buffer.from('a'), Buffer.from('z'));

    const statements = catalog.connection.prepared();
    for (const table of LARGE) expect(statements.join()).toContain(table);
    const offenders = () => statements.flatMap((sql) => fullScans(db, sql).map((step) => `${step} in ${sql}`));
    expect(offenders()).toEqual([]);
    expect(fullScans(db, 'SELECT * FROM history_versions v WHERE size > ?')).toEqual(['SCAN v']);
    optimizeCatalog(repository);
    expect(offenders()).toEqual([]);

    // Statistics taken while a catalog was tiny must not mislead the planner once it has grown.
    const tiny = new Sandbox(IN_MEMORY);
    writeTree(tiny.source, { one: 'file' });
    await tiny.backup();
    await tiny.open((other) => {
      optimizeCatalog(other);
      expect(statements.flatMap((sql) => fullScans(other.catalog.connection.db, sql))).toEqual([]);
    });

    for (const view of ['files', 'versions']) {
      const [{ rows }] = await all(
        queryCatalog(repository, `SELECT * FROM ${view} WHERE folder = '/x' AND name = 'y'`, { explain: true }),
      );
      expect(rows.map((row) => row[2]).filter((step) => /^\w+ [dv]\b/.test(step))).toEqual([
        expect.stringMatching(/^SEARCH d .*\(path=\?\)/),
        expect.stringMatching(/^SEARCH v .*\(dir=\? AND name=\?/),
      ]);
    }

    const indexes = db
      .prepare(
        `SELECT l.name, l.origin, t.name || ':' || (SELECT group_concat(name) FROM pragma_index_info(l.name)) || ',' AS key
         FROM sqlite_schema t, pragma_index_list(t.name) l WHERE t.type = 'table'`,
      )
      .all();
    for (const index of indexes) expect(indexes.filter(({ key }) => key.startsWith(index.key))).toEqual([index]);
    catalog.packs.remove(['no such pack']);
    const plans = catalog.connection
      .prepared()
      .flatMap((sql) => planOf(db, sql))
      .join();
    for (const { name } of indexes.filter(({ origin }) => origin === 'c')) expect(plans).toContain(name);
  });
});
