import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { widthOf } from '../../src/output/table.js';
import { spaceLines } from '../../src/tui/home/overview-parts.js';
import { arrange, sortFolder } from '../../src/tui/state/folder.js';
import { Keyboard } from '../../src/tui/terminal/keyboard.js';
import { readKeys } from '../../src/tui/terminal/read-keys.js';
import { hintLines } from '../../src/tui/ui/hints.js';
import { bad, fit, type Line, tail, wrap } from '../../src/tui/ui/line.js';

const textOf = (line: Line, width: number) =>
  fit(line, width)
    .map(({ text }) => text)
    .join('');
const awkward = fc.string({
  unit: fc.constantFrom('a', ' ', '日', '😀', '\u0301', '\x1b', '\x9b', '\n', '\udc80', '\u202e'),
});

test('any text fits its width exactly, with no control character left', () => {
  fc.assert(
    fc.property(awkward, awkward, fc.integer({ min: 2, max: 30 }), (a, b, width) => {
      const line = textOf([a, bad(b)], width);
      expect(widthOf(line)).toBe(width);
      expect(line).not.toMatch(/[\p{Cc}\u202e]/u);
      for (const part of [tail(a, width), ...wrap(a + b, width)]) expect(widthOf(part)).toBeLessThanOrEqual(width);
    }),
    { seed: 8 },
  );
});

test('every key in one chunk counts', async () => {
  const input = new PassThrough();
  const keys: string[] = [];
  readKeys(input, (key) => keys.push(key));
  input.write('aB 日😀\r\n\x1b[A\x1bOB\x1bq\x1b\x1b[6~\x7f\t\x03\x1b');
  await vi.waitFor(() =>
    expect(keys).toEqual([
      ...'aB 日😀',
      ...'enter up down escape q escape pagedown backspace tab ctrl+c escape'.split(' '),
    ]),
  );
});

test('keys wait in order for a screen that is loading', async () => {
  const heard: string[] = [];
  const target = {
    bindings: [{ keys: ['enter'], help: '', run: (key: string) => heard.push(key) }],
    onText: (text: string) => heard.push(text),
  };
  const keyboard = new Keyboard(() => {});
  keyboard.attach({ ...target, loading: true });
  for (const key of ['a', 'b', 'enter', 'c']) keyboard.press(key);
  await vi.waitFor(() => expect(heard).toEqual(['ab']));
  keyboard.attach(target);
  await vi.waitFor(() => expect(heard).toEqual(['ab', 'enter', 'c']));
});

test('the way to the help stays when other hints do not fit', () => {
  const key = (name: string, hint: string) => ({ keys: [name], hint, help: '', run() {} });
  const lines = hintLines([key('a', 'first'), key('b', 'second'), key('c', 'third')], [key('?', 'help')], 20, 1);
  expect(lines.map((line) => textOf(line, 20).trim())).toEqual(['a first  ? help']);
});

test('a folder too large to sort in one go is sorted all the same', async () => {
  const count = 20_000;
  const entries = Array.from({ length: count }, (_, at) => ({
    name: `F${at}`,
    type: 'file' as const,
    size: (at * 7919) % count,
    mtime: 0,
    files: 0,
    target: undefined,
    change: undefined,
  }));
  const folder = await sortFolder({ exists: true, entries });
  expect(arrange(folder, 'size', '', false).map(({ size }) => size)).toEqual([...entries.keys()].reverse());
  expect(arrange(folder, 'name', 'f1999', false)).toHaveLength(11);
});

test('the growth chart has a scale', () => {
  const growth = [1024, 3072].map((bytesStored) => ({ bytesStored, time: '2024-03-01T10:00:00Z' }));
  const lines = spaceLines({ storedBytes: 4096, savedBytes: 0, bytes: 4096, growth }, 78, 10).map((line) =>
    JSON.stringify(line),
  );
  expect([lines[2], lines.at(-2)]).toEqual([expect.stringMatching(/┤ 4(\.0)? KiB/), expect.stringContaining('┤ 0')]);
});
