import { Catalog } from '@holdfast/catalog';
import type { DamagedObject } from './reconcile-packs.js';
import { reconcilePins, reconcileSnapshots } from './reconcile-snapshots.js';
import type { CatalogView, Repository } from './repository.js';

/** The snapshots and pins as the repository has them now, in a catalog of their own that remembers nothing. */
export class FreshView implements CatalogView {
  readonly location: string;
  readonly catalog = Catalog.scratch();
  damagedSnapshots: readonly DamagedObject[] = [];
  damagedPins: readonly DamagedObject[] = [];

  private constructor(location: string) {
    this.location = location;
  }

  /** Pins are listed last, because the guard writes its pin before the snapshot that would push the pinned one out. */
  static async read(repository: Repository, signal: AbortSignal | undefined): Promise<FreshView> {
    await repository.unlocked;
    const view = new FreshView(repository.location);
    try {
      view.damagedSnapshots = await reconcileSnapshots(repository, view.catalog, signal);
      view.damagedPins = await reconcilePins(repository, view.catalog, signal);
      return view;
    } catch (error) {
      view[Symbol.dispose]();
      throw error;
    }
  }

  /** Every snapshot that exists, whether or not it can be read. */
  snapshotIds(): Set<string> {
    const unreadable = this.damagedSnapshots.map(({ key }) => key.slice(-64));
    return new Set([...this.catalog.snapshots.listed().map(({ id }) => id), ...unreadable]);
  }

  [Symbol.dispose](): void {
    this.catalog[Symbol.dispose]();
  }
}
