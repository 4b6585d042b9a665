import { type Command, Option } from 'commander';
import { define } from './define.js';
import { wholeNumber } from './parse.js';

const actions = () => import('../actions/history.js');
const upkeep = () => import('../actions/catalog.js');

export const offlineOption = (): Option =>
  new Option('--offline', "answer from this machine's catalog, without the destination or the password");

const VIEWS = `
Views:
  snapshots  id, name, time, host, files, folders, bytes, bytes_stored, pinned,
             warnings, tags, sources
  files      snapshot, path, type, size, mtime, folder, name, total_size, mode,
             uid, gid, content, target
  versions   as files, with a row per state of a path; in place of snapshot:
             set_name, first_snapshot, last_snapshot, snapshots`;

export function defineHistory(program: Command): void {
  const command = (usage: string, description: string): Command =>
    program.command(usage).helpGroup('Look inside:').description(description).addOption(offlineOption());
  define(
    command('find <pattern>', 'search every snapshot by part of a name, or by a glob')
      .option('--deleted', 'only what is gone from the newest snapshot')
      .option('--limit <count>', 'stop after this many', wholeNumber),
    ['find invoice', "find '*.pdf' --deleted", "find 'photos/**/*.{jpg,png}' --offline"],
    async () => (await actions()).findAction,
  );
  define(
    command('history <path>', 'list each content that a file has had'),
    ['history ~/Documents/notes.txt'],
    async () => (await actions()).historyAction,
  );
  define(
    command('diff [a] [b]', 'compare two snapshots, or one (by default the latest) with the files on disk')
      .option('--path <path>', 'only this file or folder')
      .addOption(new Option('-p, --patch', 'show the lines that differ in text files').conflicts('offline')),
    ['diff latest~1 latest', 'diff latest --path ~/Documents/notes.txt --patch'],
    async () => (await import('../actions/diff.js')).diffAction,
  );
  define(
    command('du [snapshot] [path]', 'show what takes the space, and what made a snapshot grow')
      .addOption(
        new Option('--sort <column>', 'what to put first').choices(['size', 'growth', 'changed']).default('size'),
      )
      .option('--limit <count>', 'how many entries to show (default: 40, or all with --json)', wholeNumber),
    ['du', 'du latest ~/Documents --sort growth'],
    async () => (await actions()).duAction,
  );
  define(command('stats', 'show the space used and saved'), ['stats'], async () => (await actions()).statsAction);
  define(
    command('sql <query>', 'run one read-only query over the catalog')
      .addOption(new Option('--csv', 'print CSV').conflicts('json'))
      .option('--explain', "print the query's plan instead of running it")
      .addHelpText('after', VIEWS),
    ['sql "SELECT path, size FROM versions ORDER BY size DESC LIMIT 10"'],
    async () => (await import('../actions/sql.js')).sqlAction,
  );
}

export function defineCatalog(program: Command): void {
  const catalog = program
    .command('catalog')
    .helpGroup('Look after the repository:')
    .description("look after this machine's catalog of the repository")
    .addHelpText('after', '\nExample:\n  holdfast catalog rebuild');
  define(
    catalog.command('rebuild').description('discard the catalog and build it again from the repository'),
    ['catalog rebuild'],
    async () => (await upkeep()).rebuildAction,
  );
  define(
    catalog.command('backup <file>').description('write a consistent copy of the catalog').addOption(offlineOption()),
    ['catalog backup catalog-copy.db'],
    async () => (await upkeep()).catalogBackupAction,
  );
  define(
    catalog.command('optimize').description('check, analyse and compact the catalog'),
    ['catalog optimize'],
    async () => (await upkeep()).optimizeAction,
  );
}
