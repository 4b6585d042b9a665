import type { BackupOptions, KeepPolicy } from '@holdfast/core';
import type { StorageOptions } from '@holdfast/storage';
import type { DumpSettings } from './dump-settings.js';
import type { PasswordSettings } from './password.js';

export type { KeepPolicy };

/** Where a repository is and how to open it. Each may come from a flag, a variable or a file. */
export interface RepositorySettings extends PasswordSettings, Omit<StorageOptions, 'env'> {
  location?: string;
  /** The percentage of parity for it to remember. */
  parity?: number;
}

export interface BackupSettings
  extends Pick<
    BackupOptions,
    | 'excludes'
    | 'excludeCaches'
    | 'oneFileSystem'
    | 'snapshot'
    | 'readFrom'
    | 'compression'
    | 'threads'
    | 'tags'
    | 'full'
    | 'ignoreInode'
    | 'verify'
    | 'lock'
    | 'sqlite'
    | 'guard'
  > {
  /** What this machine is called, if not by its host name. */
  host?: string;
  excludeFiles?: string[];
}

export const WEBHOOK_STYLES = ['healthchecks', 'ntfy', 'json', 'uptime-kuma', 'discord', 'gotify', 'slack'] as const;

export interface Webhook {
  style: (typeof WEBHOOK_STYLES)[number];
  /** The address for each event. An event without one is not posted. */
  start?: string;
  success?: string;
  failure?: string;
  /** Whether a backup that finished with warnings is posted as a success or as a failure. */
  warnings: 'success' | 'failure';
  /** Holds a bearer token. */
  tokenFile?: string;
}

/** A job as its file defines it, with absolute paths. It can hold secrets: show a `JobStatus` instead. */
export interface Job {
  name: string;
  /** The backup set that its snapshots join. */
  setName: string;
  sources: string[];
  /** Read at each run, for more sources. */
  listFile?: string;
  /** Stored in the same snapshot as the sources. */
  dumps?: DumpSettings[];
  repository: RepositorySettings;
  backup: BackupSettings;
  keep?: KeepPolicy;
  /** Five cron fields, in local time. */
  schedule?: string;
  before: string[];
  /** Run as soon as the snapshot is safe, or as soon as it is plain that there will be none. */
  afterSnapshot?: string[];
  after: string[];
  /** How long each of these commands, and the password command, may take. */
  commandTimeoutMilliseconds?: number;
  webhook?: Webhook;
  /** False keeps the failures of scheduled runs off the desktop. */
  desktop?: boolean;
  /** A check after the backup, whenever the last good one is this old. `readData` is a percentage. */
  check?: { everyMilliseconds: number; readData: number };
  /** A second repository that receives the set's snapshots after each backup. */
  copyTo?: CopyTarget;
  /** The rest, where `copy_to` is a list. */
  furtherCopies?: CopyTarget[];
}

export interface CopyTarget extends RepositorySettings {
  location: string;
  /** Rotates the set there after each copy. Without it, nothing is removed there. */
  keep?: KeepPolicy;
  /** Locks the copies there. The job's own lock is about its own repository. */
  lock?: string;
}

export function copyTargets({ copyTo, furtherCopies = [] }: Job): CopyTarget[] {
  return copyTo ? [copyTo, ...furtherCopies] : furtherCopies;
}

export interface Config {
  /** The file, or null where there is none. */
  path: string | null;
  format: 'toml' | 'backutil' | 'none';
  /** For commands that name no job. */
  repository: RepositorySettings;
  /** For backups that are not jobs. */
  backup: BackupSettings;
  jobs: Job[];
  /** The host name that was laid over the file, which a scheduled run must be given too. */
  hostFlag?: string;
}

export const NO_CONFIG: Config = { path: null, format: 'none', repository: {}, backup: {}, jobs: [] };

/** The settings that have a value, so that spreading them over others hides nothing. */
export function given<T extends object>(settings: T): Partial<T> {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** Later settings win, except that excludes and tags add up. */
export function mergeBackupSettings<T extends BackupSettings>(
  base: BackupSettings,
  over: T,
): BackupSettings & Partial<T> {
  const both = (key: 'excludes' | 'excludeFiles' | 'tags'): string[] => [...(base[key] ?? []), ...(over[key] ?? [])];
  return {
    ...base,
    ...given(over),
    excludes: both('excludes'),
    excludeFiles: both('excludeFiles'),
    tags: both('tags'),
  };
}
