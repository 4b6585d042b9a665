import { type Entry, Flag } from '@holdfast/repository';
import { isWithin } from '@holdfast/system';

/** One restore's view of several that go to the same place, in which the first to hold a path decides what it is. */
export class Overlap {
  /** How many entries were left to an earlier restore. */
  yielded = 0;
  /** For each tree path that has been decided, whether it is a folder. */
  readonly #claimed: Map<string, boolean>;
  readonly #laterSources: readonly string[];

  constructor(claimed: Map<string, boolean>, laterSources: readonly string[]) {
    this.#claimed = claimed;
    this.#laterSources = laterSources;
  }

  /**
   * `shared` is a folder that may be added to, but keeps its mode and owner. `taken` is left alone, and so is a
   * `clash`, where one has a folder and the other has not.
   */
  claim(treePath: string, { type, flags }: Entry): 'own' | 'shared' | 'taken' | 'clash' {
    const wasFolder = this.#claimed.get(treePath);
    if (wasFolder && type === 'dir') return 'shared';
    if (wasFolder !== undefined) {
      if (wasFolder || type === 'dir') return 'clash';
      this.yielded++;
      return 'taken';
    }
    if (!(flags & Flag.implied) && this.#laterSources.some((source) => isWithin(treePath, source)))
      this.#claimed.set(treePath, type === 'dir');
    return 'own';
  }
}
