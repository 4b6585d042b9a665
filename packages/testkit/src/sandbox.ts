import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type BackupOptions,
  type BackupResult,
  backup,
  type RestoreOptions,
  type RestoreResult,
  restore,
} from '@holdfast/core';
import { type Repository, type RepositoryOptions, selectSnapshot, withRepository } from '@holdfast/repository';
import { foldersUnder } from '@holdfast/system';
import { removeFolder, tempFolder } from './temp-folder.js';

export const PASSWORD = 'correct horse';

/** Waits until files written just now are old enough for a backup to trust their times. */
export const settle = (): Promise<void> => sleep(40);

/** A source folder, a repository and a home for one test. The repository's key is cheap to derive. */
export class Sandbox {
  readonly root: string;
  readonly source: string;
  readonly location: string;
  readonly home: string;
  #targets = 0;

  constructor(parent?: string) {
    this.root = tempFolder(parent);
    this.source = join(this.root, 'source');
    this.location = join(this.root, 'repo');
    this.home = join(this.root, 'home');
    mkdirSync(this.source);
  }

  options(extra: Partial<RepositoryOptions> = {}): RepositoryOptions {
    const scryptCost = { N: 16, r: 1, p: 1 };
    return {
      location: this.location,
      password: PASSWORD,
      folders: foldersUnder(this.home),
      create: 'first-use',
      scryptCost,
      ...extra,
    };
  }

  open<T>(work: (repository: Repository) => Promise<T> | T, extra?: Partial<RepositoryOptions>): Promise<T> {
    return withRepository(this.options(extra), async (repository) => work(repository));
  }

  /** Creates the repository, so that the built program finds one that opens quickly. */
  async init(): Promise<this> {
    await this.open(() => {});
    return this;
  }

  backup(
    options: Partial<BackupOptions> = {},
    extra?: Partial<RepositoryOptions>,
  ): Promise<BackupResult & { snapshot: string }> {
    const work = (repository: Repository) => backup(repository, { sources: [this.source], threads: 1, ...options });
    return this.open(work, { forBackup: true, ...extra }) as Promise<BackupResult & { snapshot: string }>;
  }

  /** Restores the source folder to a new place, unless told otherwise. `folder` is where it then stands. */
  async restore(
    selector = 'latest',
    options: RestoreOptions = {},
    extra?: Partial<RepositoryOptions>,
  ): Promise<RestoreResult & { folder: string }> {
    const to = options.inPlace ? undefined : join(this.root, `restored-${this.#targets++}`);
    const all = { paths: [this.source], to, threads: 1, ...options };
    const result = await this.open(
      (repository) => restore(repository, selectSnapshot(repository, selector), all),
      extra,
    );
    return { ...result, folder: result.targets[0]! };
  }

  loseCatalog(): void {
    removeFolder(join(this.home, 'cache'));
  }
}
