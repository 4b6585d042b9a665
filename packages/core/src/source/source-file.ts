import { type BigIntStats, closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { errnoOf, fsPath } from '@holdfast/system';

/** A user's file, open for reading. */
export interface SourceFile extends Disposable {
  /** One read, which may give less than the target holds. */
  read(target: Buffer, position: number): number;
  /** Only its numbers: it has no methods. */
  stat(): BigIntStats;
}

// Should a file become a link or a FIFO after it was examined, it is neither followed nor waited on.
const FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
let keepAccessTime = constants.O_NOATIME ?? 0;

export function openDescriptor(native: string): number {
  try {
    return openSync(fsPath(native), FLAGS | keepAccessTime);
  } catch (error) {
    // Only a file's owner may ask for its access time to be left alone.
    if (errnoOf(error) !== 'EPERM' || keepAccessTime === 0) throw error;
    keepAccessTime = 0;
    return openDescriptor(native);
  }
}

/** A file that this process has open itself. Closing it drops every POSIX lock that the process has on that file. */
export class DirectFile implements SourceFile {
  readonly #descriptor: number;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  read(target: Buffer, position: number): number {
    return readSync(this.#descriptor, target, 0, target.length, position);
  }

  stat(): BigIntStats {
    return fstatSync(this.#descriptor, { bigint: true });
  }

  [Symbol.dispose](): void {
    closeSync(this.#descriptor);
  }
}
