import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '@holdfast/core';
import { listSnapshots } from '@holdfast/repository';
import type { Storage } from '@holdfast/storage';
import { expect } from 'vitest';
import { copyTree } from './copy-tree.js';
import { FaultyStorage } from './faulty-storage.js';
import { Sandbox } from './sandbox.js';
import { IN_MEMORY, removeFolder } from './temp-folder.js';
import { describeTree, filesUnder } from './tree.js';

/** A sandbox that remembers what the source held at each snapshot. */
export class Witness extends Sandbox {
  readonly pictures = new Map<string, Record<string, string>>();

  constructor(parent = IN_MEMORY) {
    super(parent);
  }

  async take(options = {}, extra = {}) {
    const result = await this.backup(options, extra);
    this.pictures.set(result.snapshot, describeTree(this.source));
    return result;
  }

  ids() {
    return this.open((repository) => listSnapshots(repository).map(({ id }) => id));
  }

  async expectRestores(id: string, picture = this.pictures.get(id)) {
    const { folder, warnings } = await this.restore(id);
    expect(warnings).toEqual([]);
    expect(describeTree(folder)).toEqual(picture);
    removeFolder(folder);
  }

  async expectWhole() {
    for (const id of await this.ids()) await this.expectRestores(id);
    expect((await this.check()).problems).toEqual([]);
  }

  check(readData = 100) {
    return this.open((repository) => check(repository, { readData, threads: 1 }));
  }

  /** The paths of the objects in a folder of the repository, the largest first. */
  objects(folder: string) {
    const paths = filesUnder(join(this.location, folder)).map((name) => join(this.location, folder, name));
    return paths.sort((a, b) => statSync(b).size - statSync(a).size);
  }

  async packs(kind: 'data' | 'tree') {
    const ids = await this.open(({ catalog }) => catalog.packs.all().filter((pack) => pack.kind === kind));
    return ids.map(({ id }) => join(this.location, 'packs', id[0]!, id));
  }

  /** Saves the repository and this machine's state, and gives a function that puts them back. */
  checkpoint(...others: string[]) {
    const folders = [this.location, this.home, ...others];
    for (const folder of folders) copyTree(folder, `${folder}.saved`);
    return () => {
      for (const folder of folders) copyTree(`${folder}.saved`, folder);
    };
  }
}

/** Repository options that put a `FaultyStorage`, prepared by `arrange`, in front of the destination. */
export function faulty(arrange: (storage: FaultyStorage) => unknown = () => {}) {
  const rig = {
    storage: undefined as unknown as FaultyStorage,
    options: {
      wrapStorage(inner: Storage) {
        rig.storage = new FaultyStorage(inner);
        arrange(rig.storage);
        return rig.storage;
      },
    },
  };
  return rig;
}

/** Changes one bit. A negative place counts from the end, and the default is the middle. */
export function flip(path: string, at?: number) {
  const bytes = readFileSync(path);
  bytes[at === undefined ? bytes.length >> 1 : at < 0 ? bytes.length + at : at]! ^= 4;
  rmSync(path);
  writeFileSync(path, bytes);
}

export function numbered(count: number, content: (at: number) => string | Buffer, folder = '') {
  return Object.fromEntries(Array.from({ length: count }, (_, at) => [`${folder}f${at}`, content(at)]));
}
