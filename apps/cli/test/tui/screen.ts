import xterm from '@xterm/headless';
import { expect, vi } from 'vitest';

export const KEY = {
  enter: '\r',
  escape: '\x1b',
  up: '\x1b[A',
  down: '\x1b[B',
  left: '\x1b[D',
  end: '\x1b[F',
  ctrlC: '\x03',
  ctrlU: '\x15',
};

/** A terminal emulator, so that tests see what a person would. */
export class Screen {
  readonly terminal;
  /** Every byte that was sent to it. */
  raw = '';

  constructor(columns = 80, rows = 24) {
    this.terminal = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  }

  write(data: string): void {
    this.raw += data;
    this.terminal.write(data);
  }

  get lines(): string[] {
    const { active } = this.terminal.buffer;
    return Array.from({ length: this.terminal.rows }, (_, row) =>
      active.getLine(active.baseY + row)!.translateToString(true),
    );
  }

  get text(): string {
    return this.lines.join('\n');
  }

  /** The column in which some ASCII text starts, on the line that has it. */
  columnOf(text: string, row: number): number {
    const line = this.terminal.buffer.active.getLine(row)!;
    for (let column = 0; column < line.length; column++)
      if (line.getCell(column)!.getChars() === text[0] && line.translateToString(false, column).startsWith(text))
        return column;
    return -1;
  }

  async shows(...wanted: (string | RegExp)[]): Promise<void> {
    const check = () => {
      for (const one of wanted)
        if (typeof one === 'string' ? !this.text.includes(one) : !one.test(this.text))
          expect.fail(`No ${one} on\n${this.text}`);
    };
    await vi.waitFor(check, { timeout: 40_000, interval: 20 });
  }
}
