import { homedir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';

/** Where Holdfast keeps its own files on this machine. */
export interface Folders {
  /** `holdfast.toml`, and the generated password and token. */
  config: string;
  /** The default repository. */
  data: string;
  /** Run history, and which repositories this machine has used. */
  state: string;
  /** Catalogs, cached trees and scratch files: all of it can be rebuilt. */
  cache: string;
}

export function foldersUnder(home: string): Folders {
  const at = (name: string): string => resolve(home, name);
  return { config: at('config'), data: at('data'), state: at('state'), cache: at('cache') };
}

/** A user with no HOME and no account, as in a container, gets a place that holds nothing. */
export function homeFolder(env: NodeJS.ProcessEnv = process.env): string {
  try {
    return (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir() || userInfo().homedir;
  } catch {
    return '/nonexistent';
  }
}

export function platformFolders(env: NodeJS.ProcessEnv = process.env): Folders {
  if (env.HOLDFAST_HOME) return foldersUnder(env.HOLDFAST_HOME);
  const home = homeFolder(env);
  if (process.platform === 'win32') {
    const local = foldersUnder(join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'holdfast'));
    return { ...local, config: join(env.APPDATA || join(home, 'AppData', 'Roaming'), 'holdfast') };
  }
  if (process.platform === 'darwin') {
    const support = foldersUnder(join(home, 'Library', 'Application Support', 'holdfast'));
    return { ...support, cache: join(home, 'Library', 'Caches', 'holdfast') };
  }
  const xdg = (variable: string, fallback: string): string => join(env[variable] || join(home, fallback), 'holdfast');
  return {
    config: xdg('XDG_CONFIG_HOME', '.config'),
    data: xdg('XDG_DATA_HOME', '.local/share'),
    state: xdg('XDG_STATE_HOME', '.local/state'),
    cache: xdg('XDG_CACHE_HOME', '.cache'),
  };
}

/** The files that are used when no others are named. */
export function ownFiles({ config }: Folders): Record<'configuration' | 'password' | 'token', string> {
  return {
    configuration: join(config, 'holdfast.toml'),
    password: join(config, 'password'),
    token: join(config, 'api-token'),
  };
}

export function defaultRepository(folders: Folders): string {
  return join(folders.data, 'repository');
}
