import { Writable } from 'node:stream';

/** The alternate screen, no cursor, and no wrapping, so that a line which a terminal draws too wide harms no other. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l';

export type Output = Pick<NodeJS.WriteStream, 'columns' | 'rows'> & NodeJS.WritableStream;

/**
 * Takes whole frames from Ink and sends the terminal only the lines that changed. Left to itself, Ink clears the screen
 * and its scrollback for every frame that fills the window.
 */
export class Display extends Writable {
  readonly #output: Output;
  #shown: string[] = [];
  #frame: string[] = [];
  #inserted: { top: number; lines: readonly string[] } = { top: 0, lines: [] };
  #entered = false;
  #due = false;

  constructor(output: Output) {
    super({ decodeStrings: false });
    this.#output = output;
  }

  get columns(): number {
    return this.#output.columns || 80;
  }

  get rows(): number {
    return this.#output.rows || 24;
  }

  enter(): void {
    this.#entered = true;
    this.#output.write(ENTER);
    this.invalidate();
  }

  leave(): void {
    if (this.#entered) this.#output.write(LEAVE);
    this.#entered = false;
  }

  /** Draws every line again. */
  invalidate(): void {
    this.#shown = [];
    this.#drawSoon();
  }

  /** Shows these lines between Ink's, from a row down. */
  insert(top: number, lines: readonly string[]): void {
    this.#inserted = { top, lines };
    this.#drawSoon();
  }

  override _write(frame: string, _encoding: string, done: () => void): void {
    if (frame !== '') this.#frame = frame.split('\n');
    this.#drawSoon();
    done();
  }

  #drawSoon(): void {
    if (this.#due) return;
    this.#due = true;
    queueMicrotask(() => {
      this.#due = false;
      const lines = this.#frame.toSpliced(this.#inserted.top, 0, ...this.#inserted.lines);
      let changes = '';
      for (let row = 0; row < this.rows; row++) {
        const line = lines[row] ?? '';
        if (line !== this.#shown[row]) changes += `\x1b[${row + 1}H\x1b[2K${line}`;
        this.#shown[row] = line;
      }
      // Between these two codes a terminal holds back its drawing, so that no half-made frame shows.
      if (changes && this.#entered) this.#output.write(`\x1b[?2026h${changes}\x1b[?2026l`);
    });
  }
}
