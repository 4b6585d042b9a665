import { lstatSync, readdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { copyTree } from './copy-tree.js';
import type { Sandbox } from './sandbox.js';
import { removeFolder } from './temp-folder.js';

type Box = Sandbox & { pictures?: Map<string, unknown> };

/** Differs once anything at or beneath a path has been touched. */
function stampOf(path: Buffer): string {
  const stat = lstatSync(path, { bigint: true, throwIfNoEntry: false });
  const names = stat?.isDirectory() ? readdirSync(path, 'buffer') : [];
  const below = names.map((name) => stampOf(Buffer.concat([path, Buffer.from('/'), name])));
  return `${stat?.ino} ${stat?.ctimeNs} [${below}]`;
}

/** One sandbox as it was built. Its source is never copied, since a backup would take a copy for changed. */
class Shelved<T> {
  readonly #stamp: string;
  readonly #pictures: Map<string, unknown>;
  readonly #shelf: string;

  constructor(
    readonly made: T,
    readonly box: Box,
  ) {
    this.#stamp = stampOf(Buffer.from(box.source));
    this.#pictures = new Map(box.pictures);
    this.#shelf = `${box.root}.shelf`;
    // A snapshot also records the folders above its source, so the root must get its mode and time back.
    copyTree(box.root, join(this.#shelf, 'saved'), basename(box.source));
  }

  /** Moves it out of the way of the test's own clearing up, if its source is as it was. */
  putAway(): boolean {
    const untouched = stampOf(Buffer.from(this.box.source)) === this.#stamp;
    if (untouched) renameSync(this.box.root, join(this.#shelf, 'root'));
    else this.discard();
    return untouched;
  }

  takeOut(): void {
    const { root, source, pictures } = this.box;
    renameSync(join(this.#shelf, 'root'), root);
    onTestFinished(() => removeFolder(root));
    copyTree(join(this.#shelf, 'saved'), root, basename(source));
    pictures?.clear();
    for (const [id, picture] of this.#pictures) pictures?.set(id, picture);
  }

  discard(): void {
    removeFolder(this.#shelf);
  }
}

/**
 * Gives each test of a file what `build` makes, and builds again only after a test has touched the source. All that `build`
 * sets up must lie in the sandbox's folder, and tests must leave the objects that it gives as they are.
 */
export function reused<T extends Box | { box: Box }>(build: () => Promise<T>): () => Promise<T> {
  const idle: Shelved<T>[] = [];
  afterAll(() => {
    for (const one of idle.splice(0)) one.discard();
  });
  const fresh = (made: T) => new Shelved(made, 'box' in made ? made.box : (made as Box));
  return async () => {
    const old = idle.pop();
    old?.takeOut();
    const one = old ?? fresh(await build());
    onTestFinished(({ task }) => {
      // A test that failed may still be at work in it.
      if (task.result?.state === 'fail') one.discard();
      else if (one.putAway()) idle.push(one);
    });
    return one.made;
  };
}
