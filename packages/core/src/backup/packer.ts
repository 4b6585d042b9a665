import { type CheckedBlock, PackBuilder, type Packing, type PackUploader, packCapacity } from '@holdfast/repository';
import { release, sharedPages } from '@holdfast/system';

export interface PackerOptions {
  master: Uint8Array;
  packing: Packing;
  uploader: PackUploader;
  /** How many packs may be in memory, the one being filled included. */
  buffers: () => number;
  /** So many bytes of blocks may wait for a pack's upload to end, before they take a further buffer. */
  patience: number;
  /** Hears that a block has been taken, by the room that it took. */
  onTaken: (bytes: number) => void;
  onFailure: (error: unknown) => void;
}

/** Gathers the blocks of all threads into one pack at a time, so that a thread costs no pack of its own. */
export class Packer {
  readonly #options: PackerOptions;
  readonly #builder: PackBuilder;
  readonly #waiting: CheckedBlock[] = [];
  readonly #free: Buffer[] = [];
  #uploading = 0;
  #onEmpty = (): void => {};

  constructor(options: PackerOptions) {
    const { master, packing, uploader, onFailure } = options;
    this.#options = options;
    let current: Buffer;
    this.#builder = new PackBuilder({
      master,
      kind: 'data',
      level: packing.level,
      allocate: () => (current = this.#free.pop() ?? sharedPages(packCapacity(packing.blockSize))),
      onPack: (pack) => {
        const buffer = current;
        this.#uploading++;
        uploader.upload(pack).then(() => {
          this.#uploading--;
          this.#free.push(buffer);
          this.#takeWaiting();
        }, onFailure);
      },
    });
  }

  /** Whether the destination is what holds the backup up. */
  get isFull(): boolean {
    return this.#uploading >= this.#options.buffers();
  }

  get isUploading(): boolean {
    return this.#uploading > 0;
  }

  add(block: CheckedBlock): void {
    this.#waiting.push(block);
    this.#takeWaiting();
  }

  /** Ends when every block is in a pack that is being uploaded. After a failure it never does. */
  async flush(): Promise<void> {
    if (this.#waiting.length > 0)
      await new Promise<void>((resolve) => {
        this.#onEmpty = resolve;
      });
    this.#builder.flush();
  }

  /** Uploads nothing more. */
  stop(): void {
    this.#waiting.length = 0;
  }

  /** A fast destination is done with a pack before much has piled up, and then one buffer serves for all. */
  #canWait(): boolean {
    if (this.#uploading === 0 || this.#builder.isOpen || this.#free.length > 0) return false;
    return this.#waiting.reduce((sum, { sealed }) => sum + sealed.length, 0) < this.#options.patience;
  }

  #takeWaiting(): void {
    try {
      while (this.#waiting.length > 0 && !this.isFull && !this.#canWait()) {
        const block = this.#waiting.shift()!;
        this.#builder.addChecked(block);
        this.#options.onTaken(block.sealed.length);
        release(new Uint8Array(block.sealed.buffer));
      }
      if (this.#waiting.length === 0) this.#onEmpty();
    } catch (error) {
      this.#options.onFailure(error);
    }
  }
}
