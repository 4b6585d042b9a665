import { Catalog } from '@holdfast/catalog';
import { errnoOf, reasonOf } from '../../error.js';
import { Chunker } from '../../format/chunker.js';
import { refTo } from '../../format/refs.js';
import { BlockBuilder } from '../../packing/block-builder.js';
import { Claims } from '../../packing/claims.js';
import { PackBuilder, packCapacity } from '../../packing/pack-builder.js';
import { childPath, segmentsOf, sourcePath } from '../../paths/tree-path.js';
import { emitEvent } from '../../threads/pool.js';
import { emptyTally, type PackEvent, type ScanSettings, type Tally } from './jobs.js';
import { SharedState } from './shared-state.js';

export interface WorkerSetup {
  settings: ScanSettings;
  thread: number;
  state: SharedArrayBuffer;
  claims: SharedArrayBuffer;
}

/** A buffer that may grow starts on a page, which lets a local destination write it without a copy. */
function sharedPages(length: number): Buffer {
  return Buffer.from(new SharedArrayBuffer(length, { maxByteLength: length }), 0, length);
}

/** One worker's means: its view of the catalog, its open block and pack, and its account of the current batch. */
export class ScanContext {
  readonly settings: ScanSettings;
  readonly state: SharedState;
  readonly catalog: Catalog;
  readonly blocks: BlockBuilder;
  readonly sources: Set<string>;
  /** For each folder above a source, the names in it that lead to one. */
  readonly ways = new Map<string, Set<string>>();
  tally: Tally = emptyTally();
  budget = 0;
  readonly #thread: number;
  readonly #claims: Claims;
  #chunker: Chunker | undefined;
  #packs: PackBuilder | undefined;

  constructor({ settings, thread, state, claims }: WorkerSetup) {
    this.settings = settings;
    this.state = new SharedState(state);
    this.catalog = Catalog.reader(settings.catalog);
    this.sources = new Set(settings.sources);
    this.#thread = thread;
    this.#claims = new Claims(claims);
    this.blocks = new BlockBuilder({
      size: settings.packing.blockSize,
      missing: (refs) => this.missing(refs),
      onBlock: (plain, refs) => this.#packBuilder().addBlock(plain, refs),
    });
    for (const source of settings.sources) {
      let folder = '/';
      for (const name of segmentsOf(source)) {
        this.ways.set(folder, (this.ways.get(folder) ?? new Set<string>()).add(name));
        folder = childPath(folder, name);
      }
    }
  }

  get chunker(): Chunker {
    this.#chunker ??= new Chunker(this.state.waitUntilOpen());
    return this.#chunker;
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

  flush(): void {
    this.blocks.flush();
    this.#packs?.flush();
  }

  count(counter: 'files' | 'bytes' | 'bytesRead', amount: number): void {
    this.state.count(this.#thread, counter, amount);
  }

  countRead(bytes: number): void {
    this.count('bytes', bytes);
    this.count('bytesRead', bytes);
    this.budget -= bytes;
  }

  warn(path: string, message: string): void {
    this.tally.warnings.push({ path: sourcePath(path), message });
  }

  note(path: string, message: string): void {
    this.tally.notes.push({ path: sourcePath(path), message });
  }

  /** Reports a failed system call on a source. Any other error is not about one file, and ends the backup. */
  cannot(action: string, path: string, error: unknown): void {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    const gone = errnoOf(error) === 'ENOENT' || errnoOf(error) === 'ENOTDIR';
    if (this.sources.has(path) && gone) this.warn(path, 'This source is missing.');
    else if (gone) this.note(path, 'Deleted during the backup.');
    else this.warn(path, `Cannot ${action} it: ${reasonOf(error)}.`);
  }

  #packBuilder(): PackBuilder {
    const buffers: Buffer[] = [];
    let slot = 1;
    this.#packs ??= new PackBuilder({
      master: this.state.waitUntilOpen(),
      kind: 'data',
      level: this.settings.packing.level,
      allocate: () => {
        slot = 1 - slot;
        this.state.takeSlot(this.#thread, slot);
        buffers[slot] ??= sharedPages(packCapacity(this.settings.packing.blockSize));
        return buffers[slot]!;
      },
      onPack: (pack) => emitEvent({ ...pack, slot } satisfies PackEvent),
    });
    return this.#packs;
  }
}
