import { useState } from 'react';
import type { Binding } from '../terminal/keyboard.js';
import { accent, cursor, type Line, lineWidth, tail } from './line.js';

export interface Field {
  value: string;
  set(value: string): void;
  onText(text: string): void;
  bindings: Binding[];
  line(label: string, width: number, secret?: boolean): Line;
}

/** One line of text that is being typed. */
export function useField(initial = ''): Field {
  const [{ before, after }, setText] = useState({ before: initial, after: '' });
  const last = /.$/su.exec(before)?.[0] ?? '';
  const next = /^./su.exec(after)?.[0] ?? '';
  const butLast = before.slice(0, before.length - last.length);
  const butNext = after.slice(next.length);
  const edit = (keys: string[], help: string, left: string, right: string): Binding => ({
    keys,
    help,
    eager: true,
    run: () => setText({ before: left, after: right }),
  });
  return {
    value: before + after,
    set: (value) => setText({ before: value, after: '' }),
    onText: (text) => setText({ before: before + text, after }),
    bindings: [
      edit(['backspace'], 'Delete the character before the cursor', butLast, after),
      edit(['delete'], 'Delete the character at the cursor', before, butNext),
      edit(['ctrl+w'], 'Delete a word', before.replace(/[^\s/\\]*[\s/\\]*$/, ''), after),
      edit(['ctrl+u'], 'Clear the text', '', ''),
      edit(['left'], 'Move the cursor left', butLast, last + after),
      edit(['right'], 'Move the cursor right', before + next, butNext),
      edit(['ctrl+a', 'home'], 'Go to the start of the text', '', before + after),
      edit(['ctrl+e', 'end'], 'Go to the end of the text', before + after, ''),
    ],
    line: (label, width, secret) => {
      const shown = (text: string): string => (secret ? '•'.repeat([...text].length) : text);
      const room = width - lineWidth(label) - 3;
      return [accent(`${label} `), tail(shown(before), room), cursor(shown(next) || ' '), shown(butNext)];
    },
  };
}
