import { Catalog } from '@holdfast/catalog';
import { BlockBuilder, BlockSealer, Chunker, Claims, OwnerCensus, refTo } from '@holdfast/repository';
import { emitEvent } from '@holdfast/system';
import { type LeftOut, Survey } from '../../source/survey.js';
import type { Listed } from '../options.js';
import type { FolderMemo } from './folder-memo.js';
import { type BlockEvent, EARLY_STOP, emptyTally, type ScanSettings, type Tally } from './jobs.js';
import { SharedState } from './shared-state.js';

export interface WorkerSetup {
  settings: ScanSettings;
  thread: number;
  state: SharedArrayBuffer;
  claims: SharedArrayBuffer;
}

/** One worker's means: its view of the catalog, its open block, and its account of the current batch. */
export class ScanContext extends Survey {
  declare readonly settings: ScanSettings;
  readonly state: SharedState;
  readonly catalog: Catalog;
  readonly blocks: BlockBuilder;
  readonly owners = new OwnerCensus();
  override tally: Tally = emptyTally();
  budget = 0;
  /** Whether the last small file had to come from the disk. */
  wasCold = false;
  readonly #thread: number;
  readonly #claims: Claims;
  #chunker: Chunker | undefined;
  #sealer: BlockSealer | undefined;

  constructor({ settings, thread, state, claims }: WorkerSetup) {
    super(settings);
    this.state = new SharedState(state);
    this.catalog = Catalog.reader(settings.catalog);
    this.#thread = thread;
    this.#claims = new Claims(claims);
    this.blocks = new BlockBuilder({
      size: settings.packing.blockSize,
      missing: (refs) => this.missing(refs),
      onBlock: (plain, refs) => this.#handOver(plain, refs),
    });
  }

  get chunker(): Chunker {
    this.#chunker ??= new Chunker(this.state.waitUntilOpen());
    return this.#chunker;
  }

  override leaveOut(what: LeftOut): void {
    if (this.settings.excludes.length === 0 && !this.settings.listing) return;
    this.tally.leftOut ??= [];
    this.tally.leftOut.push(what);
  }

  list(path: string, action: Listed['action']): void {
    if (!this.settings.listing) return;
    this.tally.listed ??= [];
    this.tally.listed.push({ path, action });
  }

  /** How many warnings and notes this batch has had. */
  get remarks(): number {
    return this.tally.warnings.length + this.tally.notes.length;
  }

  /** Accounts for a folder's own entries as their scan would have. */
  keep(memo: FolderMemo): void {
    this.tally.unchanged += memo.files;
    this.count('files', memo.files);
    this.count('bytes', memo.bytes);
    this.owners.merge(memo);
    for (const what of memo.leftOut) this.leaveOut(what);
  }

  missing(refs: Buffer): number[] {
    this.state.waitUntilOpen();
    return this.catalog.chunks.missing(refs);
  }

  /** Stores a chunk unless it is stored already, and gives its reference. */
  store(chunk: Buffer): Buffer {
    const ref = refTo(chunk);
    if (this.#claims.claim(ref)) this.blocks.add(ref, chunk);
    return ref;
  }

  /** Whether this batch may take on more. */
  get hasTime(): boolean {
    return this.budget > (this.state.isSourceSlow ? EARLY_STOP : 0);
  }

  count(counter: 'files' | 'bytes' | 'bytesRead', amount: number): void {
    this.state.count(this.#thread, counter, amount);
  }

  countRead(bytes: number): void {
    this.count('bytes', bytes);
    this.count('bytesRead', bytes);
    this.budget -= bytes;
  }

  #handOver(plain: Buffer, refs: Buffer): void {
    const master = this.state.waitUntilOpen();
    this.#sealer ??= new BlockSealer({ master, level: this.settings.packing.level, rate: () => this.state.rate });
    const block = this.#sealer.seal({ take: Buffer.allocUnsafeSlow }, plain, refs);
    this.state.takeRoom(block.sealed.length);
    emitEvent(block satisfies BlockEvent, [block.sealed.buffer as ArrayBuffer]);
  }
}
