import type { StatSet } from '@holdfast/catalog';
import type { Draft, Repository, SnapshotRecord } from '@holdfast/repository';
import { DATA_PACKING } from '@holdfast/repository';
import type { Progress } from '@holdfast/system';
import { attributeObstacle, compareNames, isWindows, sourcePath } from '@holdfast/system';
import { readPath } from '../source/detours.js';
import { ownFolders } from '../source/own-folders.js';
import { deviceOf } from '../source/sources.js';
import type { Subtree } from './assemble.js';
import type { BackupOptions, Listed } from './options.js';
import { type BackupRequest, nothingReadable } from './request.js';
import type { ScanSettings, Tally } from './scan/jobs.js';
import { Scanner } from './scanner.js';
import { StatWriter } from './stat-writer.js';

const ESTIMATE_AFTER_MS = 1000;

export interface Walked {
  root: Subtree;
  rootPages: readonly Buffer[];
  tally: Tally;
  bytesRead: number;
  missing: string[];
  entries?: Listed[] | undefined;
  /** The snapshot in which the files that the tally calls unchanged were last seen, if that is certain. */
  basis?: string | undefined;
}

interface Running {
  scanner: Scanner;
  stats: StatWriter;
  settings: ScanSettings;
  /** The stat cache as it stood when the scan began. */
  set: StatSet;
}

/** A backup of files and folders. It begins to scan while the key is still being derived. */
export class Walk {
  readonly #repository: Repository;
  readonly #request: BackupRequest;
  readonly #options: BackupOptions;
  readonly #devices: (bigint | undefined)[];
  #running: Running;
  #estimator: Scanner | undefined;
  #estimateTimer: NodeJS.Timeout | undefined;
  #totals: Pick<Progress, 'totalFiles' | 'totalBytes'> = {};

  constructor(repository: Repository, request: BackupRequest, options: BackupOptions) {
    this.#repository = repository;
    this.#request = request;
    this.#options = options;
    this.#devices = request.sources.present.map((path) => deviceOf(readPath(request.detours, path)));
    this.#running = this.#start();
  }

  progress(): Partial<Progress> {
    const { files, bytes } = this.#running.scanner.counts();
    const { totalFiles, totalBytes } = this.#totals;
    // An estimate that has been passed says nothing about what is left.
    return {
      files,
      bytes,
      ...this.#running.scanner.activity(),
      ...(totalFiles !== undefined && totalBytes! >= bytes && { totalFiles: Math.max(totalFiles, files), totalBytes }),
    };
  }

  /** Call this once the catalog is current. `previous` gives the totals to expect. */
  async run(draft: Draft | undefined, previous: { files: number; bytes: number } | undefined): Promise<Walked> {
    // Until the lease was held, other backups could replace the cache and a prune remove what the scan took from it.
    const { set } = this.#running;
    if (this.#running.settings.trustCache && !(this.#isCurrent(set) && this.#trusts(set))) {
      await this.#running.scanner[Symbol.asyncDispose]();
      this.#running = this.#start();
    }
    const { scanner, settings } = this.#running;
    if (previous) this.#totals = { totalFiles: previous.files, totalBytes: previous.bytes };
    else if (this.#options.estimate && draft)
      this.#estimateTimer = setTimeout(() => this.#estimate(settings), ESTIMATE_AFTER_MS);
    scanner.open(draft, previous?.files);
    const root = await scanner.finish();
    const { sources } = this.#request;
    const unreadable = sources.present.filter((path) => scanner.unreadable.has(path));
    const isEmpty = unreadable.length === sources.present.length || root.files + root.folders === 0;
    if (isEmpty && !this.#options.dumps?.length) throw nothingReadable(scanner.tally.warnings);
    // To the scan, a drive that is unplugged looks like files being deleted, which is only noted.
    const gone = sources.present.filter((path, at) => {
      const device = this.#devices[at];
      return (
        device !== undefined &&
        !scanner.unreadable.has(path) &&
        deviceOf(readPath(this.#request.detours, path)) !== device
      );
    });
    const message = 'This source went away during the backup, so the snapshot may lack much of it.';
    const warned = new Set(scanner.tally.warnings.map(({ path }) => path));
    const unwarned = gone.map((path) => sourcePath(path)).filter((path) => !warned.has(path));
    scanner.report({ warnings: unwarned.map((path) => ({ path, message })) });
    scanner.tally.notes.unshift(...scanner.excludes.notes());
    const listed = scanner.listed.sort((a, b) => compareNames(a.path, b.path));
    return {
      root,
      rootPages: scanner.rootPages,
      entries: settings.listing ? listed.map((one) => ({ ...one, path: sourcePath(one.path) })) : undefined,
      tally: scanner.tally,
      bytesRead: scanner.counts().bytesRead,
      missing: [...sources.missing, ...unreadable, ...gone],
      basis: this.#isCurrent(this.#running.set) ? (this.#running.set.snapshot ?? undefined) : undefined,
    };
  }

  /** Keeps what was seen, now that a snapshot holds it. */
  remember(snapshot: string, epoch: string): void {
    this.#running.stats.commit(snapshot, epoch);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearTimeout(this.#estimateTimer);
    await Promise.all([this.#estimator?.[Symbol.asyncDispose](), this.#running.scanner[Symbol.asyncDispose]()]);
  }

  #isCurrent({ snapshot }: StatSet): boolean {
    return this.#repository.catalog.statCache.set(this.#request.name).snapshot === snapshot;
  }

  /**
   * The cache speaks for its chunks only while their snapshot exists and nothing has been lost since. Another
   * host that shares the catalog has other files under the same paths.
   */
  #trusts({ snapshot, epoch }: StatSet): boolean {
    const { catalog } = this.#repository;
    const row = snapshot !== null && epoch === catalog.packs.epoch() && catalog.snapshots.get(snapshot);
    return Boolean(row && (JSON.parse(row.record) as SnapshotRecord).host === this.#request.host);
  }

  #start(): Running {
    const repository = this.#repository;
    const options = this.#options;
    const { name, sources, threads, excludes, detours, copiedAt } = this.#request;
    const set = repository.catalog.statCache.set(name);
    const settings: ScanSettings = {
      sources: sources.present,
      excludes: excludes.flatMap(([, readings]) => readings),
      excludeCaches: options.excludeCaches ?? false,
      oneFileSystem: options.oneFileSystem ?? false,
      ownFolders: ownFolders(repository, detours),
      detours,
      copiedAt,
      sqlite: options.sqlite ?? true,
      full: options.full ?? false,
      ignoreInode: options.ignoreInode,
      dryRun: options.dryRun ?? false,
      listing: options.dryRun && options.listEntries,
      packing: DATA_PACKING[options.compression ?? 'default'],
      catalog: repository.catalog.path,
      statSet: set.snapshot === null ? null : set.num,
      trustCache: this.#trusts(set),
    };
    const stats = new StatWriter(repository.catalog, set);
    const { signal, onWarning } = options;
    const scanner = new Scanner({
      repository,
      settings,
      threads,
      mayGrow: options.threads === undefined,
      excludes,
      signal,
      onWarning,
      stats: settings.dryRun ? undefined : stats,
    });
    const obstacle = isWindows ? undefined : attributeObstacle('/');
    const notes = obstacle ? [{ path: '/', message: `Extended attributes are not stored: ${obstacle}.` }] : [];
    scanner.report({ warnings: sources.warnings, notes });
    return { scanner, stats, settings, set };
  }

  #estimate(settings: ScanSettings): void {
    const counting = { ...settings, dryRun: true, statSet: null, trustCache: true };
    const estimator = new Scanner({ repository: this.#repository, settings: counting, threads: 1 });
    this.#estimator = estimator;
    estimator
      .finish()
      .then(({ files, bytes }) => {
        this.#totals = { totalFiles: files, totalBytes: bytes };
        return estimator[Symbol.asyncDispose]();
      })
      .catch(() => {});
  }
}
