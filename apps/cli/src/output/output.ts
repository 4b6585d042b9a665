import type { Writable } from 'node:stream';
import type { ErrorReport, Progress, Warning } from '@holdfast/system';
import { warningText, withOwnCommand } from './own-command.js';
import { ProgressLine } from './progress-line.js';
import { standardOutput } from './standard-streams.js';
import { printable } from './text.js';

export interface OutputFlags {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

/** Off a terminal, a long run says where it stands this often. */
const LOG_INTERVAL_MS = 30_000;
const REDRAW_MS = 80;
const COLOURS = { red: 31, yellow: 33 };

/** Results go to standard output, and everything else to standard error. */
export class Output {
  readonly flags: OutputFlags;
  /** Whether progress is drawn in place. */
  readonly live: boolean;
  /** Why standard output stopped taking bytes, once it has. */
  broken: NodeJS.ErrnoException | undefined;
  readonly #line = new ProgressLine();
  #stdout: Writable | undefined;
  #drawn = false;
  #lastProgress = performance.now();

  constructor(flags: OutputFlags) {
    this.flags = flags;
    this.live = Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb' && !flags.quiet;
  }

  /** Resolves when the bytes have gone, so a slow reader slows us down. False once nobody is reading. */
  write(data: string | Uint8Array): Promise<boolean> {
    this.clearProgress();
    if (this.broken) return Promise.resolve(false);
    return new Promise((resolve) => {
      this.#stdout ??= standardOutput();
      this.#stdout.write(data, (error) => {
        this.broken ??= error ?? undefined;
        resolve(!error);
      });
    });
  }

  /** Prints the JSON document, or else the lines, which are made printable and otherwise left as they are. */
  async result(json: unknown, lines: () => readonly string[]): Promise<void> {
    const text = this.flags.json
      ? [JSON.stringify(json).replace(/[\x7f-\x9f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`)]
      : lines().map(printable);
    if (text.length > 0) await this.write(`${text.join('\n')}\n`);
  }

  /** The account of an action. Unlike a result, `--quiet` drops its text. */
  summary(json: unknown, lines: () => readonly string[]): Promise<void> {
    return this.result(json, () => (this.flags.quiet ? [] : lines()));
  }

  /** A result of any length. Lines flow as they come; JSON is held back, so that a failure still leaves one document. */
  async list<T>(items: AsyncIterable<T> | Iterable<T>, line: (item: T) => string): Promise<void> {
    const { json } = this.flags;
    const held: Buffer[] = [];
    let text = json ? '[' : '';
    let count = 0;
    for await (const item of items) {
      text += json ? `${count++ > 0 ? ',' : ''}${JSON.stringify(item)}` : `${printable(line(item))}\n`;
      if (text.length < 65_536) continue;
      if (json) held.push(Buffer.from(text));
      else if (!(await this.write(text))) return;
      text = '';
    }
    for (const piece of [...held, json ? `${text}]\n` : text]) await this.write(piece);
  }

  readonly notice = (message: string): void => this.#say(printable(withOwnCommand(message)));

  readonly warning = (warning: Warning): void => {
    this.#say(`${this.#paint('yellow', 'Warning:')} ${printable(warningText(warning))}`);
  };

  /** Like warnings, they are shown even with `--quiet`. */
  notes(notes: readonly Warning[]): void {
    for (const note of notes) this.#say(`Note: ${printable(warningText(note))}`);
  }

  /** A notice that is a name, or another program's words. */
  quote(text: string): void {
    this.#say(printable(text));
  }

  /** The same, shown only with `--verbose`. */
  detail(text: string): void {
    if (this.flags.verbose) this.quote(text);
  }

  readonly progress = (progress: Progress): void => {
    if (this.flags.quiet) return;
    const now = performance.now();
    if (now - this.#lastProgress < (this.live ? REDRAW_MS : LOG_INTERVAL_MS)) return;
    this.#lastProgress = now;
    const text = printable(this.#line.describe(progress, now));
    if (this.live) process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    else this.#say(text);
    this.#drawn = this.live;
  };

  async failure(error: ErrorReport): Promise<void> {
    const { code, message, hint } = error;
    if (this.flags.json) await this.result({ error: { code, message, hint } }, () => []);
    else {
      const text = [message, hint].map((part) => printable(withOwnCommand(part))).join('\n');
      this.#say(code === 'interrupted' ? text : `${this.#paint('red', 'Error:')} ${text}`);
    }
  }

  clearProgress(): void {
    if (this.#drawn) process.stderr.write('\r\x1b[K');
    this.#drawn = false;
  }

  #say(text: string): void {
    this.clearProgress();
    process.stderr.write(`${text}\n`);
  }

  #paint(colour: keyof typeof COLOURS, text: string): string {
    return this.live && !process.env.NO_COLOR ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }
}
