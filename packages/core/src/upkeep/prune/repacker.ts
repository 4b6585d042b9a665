import type { PackKind } from '@holdfast/catalog';
import type { FinishedPack, OpenChunk } from '@holdfast/repository';
import {
  BlockBuilder,
  DATA_PACKING,
  PackBuilder,
  type Packing,
  packCapacity,
  TREE_PACKING,
} from '@holdfast/repository';
import { release } from '@holdfast/system';
import type { PackLedger } from './pack-ledger.js';

/** A smaller block is joined with others even when all of it is needed, so that it compresses with them. */
const SMALL_BLOCK_BYTES = 32 * 1024;

/** How the blocks of an old pack were made. */
export interface Origin {
  kind: PackKind;
  level: number | undefined;
}

/** Gathers blocks and chunks from old packs into new ones, compressed as they were before. */
export class Repacker {
  readonly #master: Buffer;
  readonly #ledger: PackLedger;
  readonly #lanes = new Map<Packing, { blocks: BlockBuilder; packs: PackBuilder }>();
  readonly #finished: FinishedPack[] = [];

  constructor(master: Buffer, ledger: PackLedger) {
    this.#master = master;
    this.#ledger = ledger;
  }

  /** Takes chunks that `openBlock` has just given. With `sealed`, they are all of that block, which is copied as it is. */
  async add(origin: Origin, chunks: readonly OpenChunk[], sealed?: Buffer): Promise<void> {
    const { blocks, packs } = this.#lane(origin);
    const plainBytes = chunks.reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (sealed && plainBytes >= SMALL_BLOCK_BYTES) packs.addSealed(sealed, Buffer.concat(chunks.map(({ ref }) => ref)));
    else for (const { ref, bytes } of chunks) blocks.add(ref, bytes);
    await this.#store();
  }

  /** Makes all that was added durable. */
  async flush(): Promise<void> {
    for (const { blocks, packs } of this.#lanes.values()) {
      blocks.flush();
      packs.flush();
    }
    await this.#store();
  }

  async #store(): Promise<void> {
    for (const pack of this.#finished.splice(0)) {
      await this.#ledger.store(pack);
      release(new Uint8Array(pack.bytes.buffer));
    }
  }

  #lane({ kind, level }: Origin): { blocks: BlockBuilder; packs: PackBuilder } {
    const data = Object.values(DATA_PACKING).find((packing) => packing.level === level) ?? DATA_PACKING.default;
    const packing = kind === 'tree' ? TREE_PACKING : data;
    let lane = this.#lanes.get(packing);
    if (!lane) {
      const packs = new PackBuilder({
        master: this.#master,
        kind,
        level: packing.level,
        // Room for the largest block of any packing. Pages that are never touched cost nothing.
        allocate: () => Buffer.allocUnsafeSlow(packCapacity(DATA_PACKING.max.blockSize)),
        onPack: (pack) => this.#finished.push(pack),
      });
      lane = { packs, blocks: new BlockBuilder({ size: packing.blockSize, onBlock: packs.addBlock.bind(packs) }) };
      this.#lanes.set(packing, lane);
    }
    return lane;
  }
}
