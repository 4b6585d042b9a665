import { statSync } from 'node:fs';
import type { Draft, Repository } from '@holdfast/repository';
import { asBuffer, Claims, NO_REFS, OwnerCensus } from '@holdfast/repository';
import { isRemote } from '@holdfast/storage';
import type { Progress, Warning } from '@holdfast/system';
import { entryFile, fsPath, orAbort, Pool, Thread } from '@holdfast/system';
import { readPath } from '../source/detours.js';
import type { Place } from '../source/place.js';
import { Survey } from '../source/survey.js';
import type { Subtree } from './assemble.js';
import { Assembler } from './assemble.js';
import { Databases } from './databases/databases.js';
import { ExcludeReport, type Excludes } from './exclude-report.js';
import { JobQueue } from './job-queue.js';
import type { Listed } from './options.js';
import { Packer } from './packer.js';
import type { WorkerSetup } from './scan/context.js';
import { type BatchResult, type BlockEvent, emptyTally, type ScanSettings, type Tally } from './scan/jobs.js';
import { SharedState } from './scan/shared-state.js';
import type { BackupTasks } from './scan/worker.js';
import { Staffing } from './staffing.js';
import type { StatWriter } from './stat-writer.js';
import { FileStore } from './store-file.js';

/** For sealed blocks, which pile up while this thread records a pack. */
const ROOM_PER_THREAD = 3 * 1024 * 1024;

/** In bytes a second. */
const SLOW_LINE = 30e6;

export interface ScannerOptions {
  repository: Repository;
  settings: ScanSettings;
  threads: number;
  /** Starts more threads than that if they mostly wait for the source. */
  mayGrow?: boolean;
  stats?: StatWriter | undefined;
  excludes?: Excludes;
  signal?: AbortSignal | undefined;
  onWarning?: ((warning: Warning) => void) | undefined;
}

function rootPlace({ sources, excludes, detours }: ScanSettings): Place {
  if (!sources.includes('/')) return { path: '/', source: null, rules: [], device: 0n };
  return {
    path: '/',
    source: '/',
    rules: excludes,
    device: statSync(fsPath(readPath(detours, '/')), { bigint: true }).dev,
  };
}

/** One walk over the sources. It starts at once, and gets as far as it can before `open` lets it store. */
export class Scanner {
  readonly tally: Tally = emptyTally();
  /** Every name that was met, if the settings ask for that. */
  readonly listed: Listed[] = [];
  readonly excludes: ExcludeReport;
  readonly #claims = new Claims();
  readonly #options: ScannerOptions;
  readonly #state = new SharedState();
  readonly #stopper = new AbortController();
  readonly #signal: AbortSignal;
  readonly #pool: Pool<BackupTasks>;
  readonly #queue: JobQueue;
  readonly #databases: Databases;
  readonly #assembler: Assembler;
  readonly #root: Promise<Subtree>;
  readonly #opened: Promise<void>;
  #onOpen = (): void => {};
  #draft: Draft | undefined;
  #packer: Packer | undefined;
  readonly #owners = new OwnerCensus();
  readonly #staffing: Staffing;
  readonly #timer = setInterval(() => this.#watch(), 100).unref();
  #isOpen = false;
  /** What was settled here, and not by a worker. */
  readonly #own = { files: 0, bytes: 0 };
  #announced = 0;

  constructor(options: ScannerOptions) {
    const { settings, threads, stats, signal, mayGrow = false } = options;
    const fail = (error: unknown): void => this.#stopper.abort(error);
    this.#options = options;
    this.excludes = new ExcludeReport(options.excludes ?? []);
    this.#signal = AbortSignal.any([this.#stopper.signal, ...(signal ? [signal] : [])]);
    this.#opened = new Promise((resolve) => {
      this.#onOpen = resolve;
    });
    this.#pool = new Pool<BackupTasks>(threads, () => {
      const thread = this.#pool.threads.length;
      const setup: WorkerSetup = { settings, thread, state: this.#state.memory, claims: this.#claims.memory };
      return new Thread(entryFile('backup-worker'), setup, ({ sealed, refs, checksum }: BlockEvent) => {
        if (!this.#signal.aborted) this.#packer!.add({ sealed: asBuffer(sealed), refs: asBuffer(refs), checksum });
      });
    });
    const expectsLittle = settings.trustCache && settings.statSet !== null;
    this.#staffing = new Staffing(this.#pool, { mayGrow, expectsLittle });
    const onBatch = ({ tally, owners }: BatchResult): void => {
      this.#owners.merge(owners);
      this.report(tally);
    };
    this.#queue = new JobQueue(this.#pool, onBatch, fail);
    const onWarning = (warning: Warning): void => this.report({ warnings: [warning] });
    const files = new FileStore(this.#queue, onWarning);
    this.#databases = new Databases({
      files,
      cacheFolder: options.repository.cacheFolder,
      survey: new Survey(settings),
      signal: this.#signal,
      onWarning,
    });
    this.#assembler = new Assembler({
      queue: this.#queue,
      files,
      databases: this.#databases,
      tally: this.tally,
      detours: settings.detours,
      stats,
      storeTree: (bytes) => (settings.dryRun ? bytes.subarray(0, 1) : this.#storeTree(bytes)),
      onFile: () => this.#own.files++,
      onKept: (memo) => {
        this.#own.files += memo.files;
        this.#own.bytes += memo.bytes;
        this.#owners.merge(memo);
        this.report({ unchanged: memo.files, leftOut: memo.leftOut });
      },
      owners: this.#owners,
    });
    this.#root = this.#assembler.folder(rootPlace(settings));
    this.#root.catch(fail);
  }

  get unreadable(): ReadonlySet<string> {
    return this.#assembler.unreadable;
  }

  get rootPages(): readonly Buffer[] {
    return this.#assembler.rootPages;
  }

  counts(): { files: number; bytes: number; bytesRead: number } {
    const total = this.#state.total.bind(this.#state);
    return {
      files: total('files') + this.#own.files,
      bytes: total('bytes') + this.#own.bytes,
      bytesRead: total('bytesRead'),
    };
  }

  /** What the walk is busy with, when its counts would not show it. */
  activity(): Pick<Progress, 'phase' | 'path'> | undefined {
    return this.#databases.activity();
  }

  /** Lets the walk use the catalog's chunks and the key. A dry run has no draft. */
  open(draft: Draft | undefined, expectedFiles = 0): void {
    this.#staffing.expectedFiles = expectedFiles;
    this.#draft = draft;
    this.#isOpen = true;
    const { repository, settings, threads } = this.#options;
    if (draft)
      this.#packer = new Packer({
        master: repository.master,
        packing: settings.packing,
        uploader: draft.uploader,
        // A slow line must have a pack to go on with while the next is filled.
        buffers: () =>
          Math.ceil(threads / 2) + (isRemote(repository.location) || repository.line.rate() < SLOW_LINE ? 2 : 1),
        patience: threads * ROOM_PER_THREAD,
        onTaken: (bytes) => this.#state.giveRoom(bytes),
        onFailure: (error) => this.#stopper.abort(error),
      });
    this.#state.giveRoom(threads * ROOM_PER_THREAD);
    this.#watch();
    this.#state.open(repository.master);
    this.#onOpen();
    this.#announce();
  }

  /** Ends when every chunk is in a pack that is being uploaded. */
  async finish(): Promise<Subtree> {
    const root = await orAbort(this.#root, this.#signal);
    await orAbort(Promise.all(this.#pool.threads.map((thread) => thread.run('flush', null))), this.#signal);
    if (this.#packer) await orAbort(this.#packer.flush(), this.#signal);
    this.#draft?.owners.merge(this.#owners.ids);
    return this.#options.settings.dryRun ? { ...root, refs: NO_REFS } : root;
  }

  report(tally: Partial<Tally>): void {
    for (const count of ['new', 'changed', 'unchanged'] as const) this.tally[count] += tally[count] ?? 0;
    for (const warning of tally.warnings ?? [])
      if (!this.#databases.withholds(warning)) this.tally.warnings.push(warning);
    for (const note of tally.notes ?? []) this.tally.notes.push(note);
    for (const listed of tally.listed ?? []) this.listed.push(listed);
    for (const leftOut of tally.leftOut ?? []) {
      const rule = this.excludes.add(leftOut);
      if (this.#options.settings.listing) this.listed.push({ path: leftOut.path, action: 'excluded', rule });
    }
    if (this.#draft || this.#options.settings.dryRun) this.#announce();
  }

  /** Safe to call twice. */
  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.#timer);
    this.#packer?.stop();
    this.#stopper.abort();
    this.#queue.close();
    this.#state.stop();
    await this.#pool[Symbol.asyncDispose]();
    await this.#databases[Symbol.asyncDispose]();
  }

  /** Tells the threads how fast the destination is, and how slow the source. */
  #watch(): void {
    const { repository, threads } = this.#options;
    const rate = repository.line.rate();
    this.#state.rate = rate / Math.min(this.#pool.threads.length, threads);
    // While a slow line has something to send, more threads would only leave each less time to compress.
    const isHeldUp = Boolean(rate < SLOW_LINE ? this.#packer?.isUploading : this.#packer?.isFull);
    const standing = { ...this.counts(), isOpen: this.#isOpen, isHeldUp };
    if (this.#staffing.review(standing)) this.#state.isSourceSlow = true;
  }

  /** Warnings wait for `open`, since a walk that has to start over would give them twice. */
  #announce(): void {
    for (const { warnings } = this.tally; this.#announced < warnings.length; this.#announced++)
      this.#options.onWarning?.(warnings[this.#announced]!);
  }

  #storeTree(bytes: Buffer): Buffer | Promise<Buffer> {
    if (!this.#draft) return this.#opened.then(() => this.#storeTree(bytes));
    this.#signal.throwIfAborted();
    return this.#draft.trees.addContent(bytes);
  }
}
