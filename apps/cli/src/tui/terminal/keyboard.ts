import { isCharacter } from './read-keys.js';

/** After waiting this long for a screen to load, Escape jumps the queue. */
const PATIENCE_MS = 700;

/** One row of a key table, which drives the handlers, the hints and the help alike. */
export interface Binding {
  keys: readonly string[];
  /** A word or two for the bottom of the screen. Without it, the key is only in the help. */
  hint?: string;
  /** How the hint writes the key, if not as the first of `keys`. */
  shown?: string;
  help: string;
  run: (key: string) => void;
  /** Works even while the screen is loading. */
  eager?: boolean;
}

/** What the screen on top does with keys. */
export interface KeyTarget {
  bindings: readonly Binding[];
  /** Takes all typed characters, before any binding. */
  onText?: ((text: string) => void) | undefined;
  /** Keys wait, in order, until what they act on has arrived. */
  loading?: boolean | undefined;
}

/** Hands keys to the screen one at a time, so that each sees what the one before it did. */
export class Keyboard {
  #target: KeyTarget | undefined;
  #queue: string[] = [];
  #waitingSince: number | undefined;
  #scheduled = false;
  readonly #commit: (last: boolean) => void;

  /** `commit` must bring the screens up to date at once. It need draw them only after the last key. */
  constructor(commit: (last: boolean) => void) {
    this.#commit = commit;
  }

  attach(target: KeyTarget): void {
    this.#target = target;
    this.#schedule();
  }

  press(key: string): void {
    if (key === 'escape' && performance.now() - (this.#waitingSince ?? Infinity) > PATIENCE_MS) this.#queue = [];
    this.#queue.push(key);
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled || this.#queue.length === 0) return;
    this.#scheduled = true;
    queueMicrotask(() => {
      let drawn = true;
      while (this.#dispatch()) {
        drawn = this.#queue.length === 0;
        this.#commit(drawn);
      }
      if (!drawn) this.#commit(true);
      this.#waitingSince = this.#queue.length > 0 ? (this.#waitingSince ?? performance.now()) : undefined;
      this.#scheduled = false;
    });
  }

  #dispatch(): boolean {
    const key = this.#queue[0];
    if (key === undefined || !this.#target) return false;
    const { bindings, onText, loading } = this.#target;
    if (onText && isCharacter(key)) {
      const end = this.#queue.findIndex((next) => !isCharacter(next));
      onText(this.#queue.splice(0, end < 0 ? this.#queue.length : end).join(''));
      return true;
    }
    const binding = bindings.find(({ keys }) => keys.includes(key));
    if (loading && !binding?.eager && (binding || key !== 'escape')) return false;
    this.#queue.shift();
    binding?.run(key);
    return true;
  }
}
