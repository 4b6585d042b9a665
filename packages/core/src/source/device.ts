import {
  type BigIntStats,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
} from 'node:fs';
import { type Entry, Flag } from '@holdfast/repository';
import { attempt, deviceNumbers, errnoOf, fsPath, mountTable, sharedPages } from '@holdfast/system';
import { entryOf } from './describe.js';
import type { SourceFile } from './source-file.js';

/** Whether a path is a block device, or a link that leads to one. */
export function isBlockDevice(native: string): boolean {
  return attempt(() => statSync(fsPath(native)).isBlockDevice()) ?? false;
}

/** The numbers of a device, its partitions and the volumes built on them, from its folder in Linux's sysfs. */
function numbersWithin(folder: string): string[] {
  const partitions = readdirSync(folder).filter((name) => existsSync(`${folder}/${name}/partition`));
  const volumes = readdirSync(`${folder}/holders`).map((name) => `holders/${name}`);
  const inner = [...partitions, ...volumes].flatMap((name) => numbersWithin(`${folder}/${name}`));
  return [readFileSync(`${folder}/dev`, 'utf8').trim(), ...inner];
}

const numbersOf = ({ rdev }: BigIntStats): string => deviceNumbers(rdev).join(':');

/** A multiple of every sector size. */
const ALIGNMENT = 64 * 1024;
const READ_BYTES = 4 * 1024 * 1024;

let aligned: Buffer | undefined;

/** It starts on a page, as a direct read requires. */
const alignedBuffer = (): Buffer => (aligned ??= sharedPages(READ_BYTES));

/**
 * A block device, read past the page cache. What the kernel has cached of a device is not updated by writes that come
 * through a file system or a partition, so a later backup could be given the bytes that an earlier one read.
 */
export class Device implements SourceFile {
  readonly #descriptor: number;

  constructor(native: string) {
    const flags = constants.O_RDONLY | constants.O_NONBLOCK;
    try {
      this.#descriptor = openSync(fsPath(native), flags | (constants.O_DIRECT ?? 0));
    } catch (error) {
      if (errnoOf(error) !== 'EINVAL') throw error;
      this.#descriptor = openSync(fsPath(native), flags);
    }
  }

  read(target: Buffer, position: number): number {
    const skipped = position % ALIGNMENT;
    const length = Math.min(Math.ceil((skipped + target.length) / ALIGNMENT) * ALIGNMENT, READ_BYTES);
    const count = readSync(this.#descriptor, alignedBuffer(), 0, length, position - skipped);
    return count > skipped ? alignedBuffer().copy(target, 0, skipped, count) : 0;
  }

  stat(): BigIntStats {
    return fstatSync(this.#descriptor, { bigint: true });
  }

  /** `stat` gives a device no size and Node cannot seek, so the end is searched for. */
  size(): number {
    const byte = Buffer.alloc(1);
    let [size, step] = [0, 512];
    while (this.read(byte, step - 1) > 0) step *= 2;
    for (step /= 2; step >= 512; step /= 2) if (this.read(byte, size + step - 1) > 0) size += step;
    return size;
  }

  /** Changes whenever the device is written to, where the system says so: Linux counts written and discarded sectors. */
  writes(): string {
    try {
      const path = `/sys/dev/block/${numbersOf(this.stat())}/stat`;
      const counts = readFileSync(path, 'utf8').trim().split(/\s+/);
      return `${counts[6]} ${counts[13]}`;
    } catch {
      return '';
    }
  }

  /** Where a file system on it is mounted for writing, if the system says so. */
  mountedAt(): string | undefined {
    try {
      const within = numbersWithin(`/sys/dev/block/${numbersOf(this.stat())}`);
      // The mounts of btrfs and FUSE have numbers of their own.
      const isOnIt = (source: string): boolean =>
        source.startsWith('/dev/') &&
        isBlockDevice(source) &&
        within.includes(numbersOf(statSync(fsPath(source), { bigint: true })));
      return [...mountTable()].find(
        ([, { device, source, writable }]) => writable && (within.includes(device) || isOnIt(source)),
      )?.[0];
    } catch {
      return undefined;
    }
  }

  /** The file that stands for it in a snapshot, without its content. */
  entry(name: string): Entry {
    const asFile = { type: 'file', size: this.size(), flags: Flag.image | Flag.sparse } as const;
    return { ...entryOf(name, this.stat()), ...asFile, device: undefined, link: undefined };
  }

  [Symbol.dispose](): void {
    closeSync(this.#descriptor);
  }
}
