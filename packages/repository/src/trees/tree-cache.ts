import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

/** Copies of tree packs on this machine, still sealed. */
export class TreeCache {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  has(pack: string): boolean {
    return existsSync(join(this.folder, pack));
  }

  keep(pack: string, bytes: Uint8Array): void {
    const draft = join(this.folder, `${pack}.${randomUUID()}`);
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    try {
      writeFileSync(draft, bytes, { mode: 0o600 });
      renameSync(draft, join(this.folder, pack));
    } finally {
      rmSync(draft, { force: true });
    }
  }

  /** Nothing if the pack is not here. */
  read(pack: string, offset: number, length: number): Buffer | undefined {
    let file: number;
    try {
      file = openSync(join(this.folder, pack), 'r');
    } catch {
      return undefined;
    }
    try {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, offset));
    } finally {
      closeSync(file);
    }
  }

  dropUnless(exists: (pack: string) => boolean): void {
    for (const name of existsSync(this.folder) ? readdirSync(this.folder) : []) {
      if (!exists(name.slice(0, 64))) rmSync(join(this.folder, name), { force: true });
    }
  }
}
