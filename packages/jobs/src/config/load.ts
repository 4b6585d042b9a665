import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import {
  expandPath,
  type Folders,
  HoldfastError,
  isGuessed,
  ownFiles,
  platformFolders,
  readTextFile,
  readUserFile,
  type TextFileKind,
  textOfFile,
} from '@holdfast/system';
import { type Config, type Job, NO_CONFIG } from './config.js';
import { didYouMean, quoted } from './mistake.js';

export const CONFIG_FILE: TextFileKind = { name: 'configuration file', maxMebibytes: 1 };

export interface ConfigSearch {
  /** What `--config` says. */
  path?: string;
  env?: NodeJS.ProcessEnv;
  folders?: Folders;
  cwd?: string;
}

export function defaultConfigFile(folders: Folders): string {
  return ownFiles(folders).configuration;
}

/** The file names commands to run and where data goes, so one that another user left in a folder is not obeyed. */
function assertTrusted(path: string): void {
  const { uid } = statSync(path);
  if (!process.getuid || uid === 0 || uid === process.getuid()) return;
  throw new HoldfastError('config', `${path} belongs to another user.`, 'If you trust it, name it with --config.');
}

/** Looks at `--config`, `HOLDFAST_CONFIG`, the working folder, then the config folder. */
export function findConfigFile(search: ConfigSearch = {}): string | undefined {
  const { env = process.env, cwd = '.' } = search;
  const named = search.path ?? (env.HOLDFAST_CONFIG || undefined);
  if (named !== undefined) return resolve(cwd, expandPath(named, cwd));
  // The working folder may have been deleted, so it is not asked for its path unless the file is there.
  if (existsSync(join(cwd, 'holdfast.toml'))) {
    const nearby = resolve(cwd, 'holdfast.toml');
    assertTrusted(nearby);
    return nearby;
  }
  const usual = defaultConfigFile(search.folders ?? platformFolders(env));
  return existsSync(usual) ? usual : undefined;
}

function isBackutilFile(path: string): boolean {
  const extension = extname(path).toLowerCase();
  if (extension === '.ini' || extension === '.toml') return extension === '.ini';
  // A pipe can be read only once.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  return /^[ \t]*\[(LOCAL|SERVER)\]/im.test(readTextFile(path, { ...CONFIG_FILE, windows1252: true }));
}

/** A job's lock, history and scheduled task go by its file's path, which must not depend on how the folder was reached. */
export function configIdentity(path: string): string {
  const folder = dirname(path);
  return existsSync(folder) ? join(realpathSync(folder), basename(path)) : path;
}

/** Finds and checks the whole configuration. Having none is no error. */
export async function loadConfig(search: ConfigSearch = {}): Promise<Config> {
  const found = findConfigFile(search);
  if (found === undefined) return NO_CONFIG;
  const path = configIdentity(found);
  if (isBackutilFile(path)) {
    const { parseBackutilConfig } = await import('./backutil.js');
    const bytes = readUserFile(path, CONFIG_FILE);
    return parseBackutilConfig(textOfFile(bytes, path, { ...CONFIG_FILE, windows1252: true }), path, isGuessed(bytes));
  }
  const { parseTomlConfig } = await import('./toml.js');
  return parseTomlConfig(readTextFile(path, CONFIG_FILE), path);
}

/** The jobs with these names, or all of them when none is named. */
export function selectJobs(config: Config, names: readonly string[] = []): Job[] {
  if (config.jobs.length === 0) {
    const message = config.path
      ? `${config.path} defines no jobs.`
      : 'There is no holdfast.toml, so there are no jobs.';
    const hint = 'Put a [jobs.NAME] table with sources = ["…"] in holdfast.toml, or name another file with --config.';
    throw new HoldfastError('config', message, hint);
  }
  if (names.length === 0) return config.jobs;
  const known = config.jobs.map((job) => job.name);
  return [...new Set(names)].map((name) => {
    const job = config.jobs[known.indexOf(name)];
    if (job) return job;
    const message = `${config.path} has no job named ${quoted(name)}. ${didYouMean(name, known)}`;
    throw new HoldfastError('not-found', message, '`holdfast jobs` lists them.');
  });
}
