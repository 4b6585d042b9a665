import { emitKeypressEvents, type Interface, type Key } from 'node:readline';

/** How long a lone Escape waits to see whether it starts an arrow key. */
const ESCAPE_MS = 25;
const RENAMED: Record<string, string> = { return: 'enter' };

/** A key is either the character that it types, or a name such as `enter`, `pageup` or `ctrl+c`. */
export const isCharacter = (key: string): boolean => [...key].length === 1;

function keysOf({ sequence = '', name, ctrl, shift }: Key): string[] {
  // Escape with another key hard on its heels looks like Alt, which has no use here, so both count.
  const escapes = /^\x1b*?(?=\x1b[[O].|[^\x1b]|$)/.exec(sequence)![0].length;
  const keys: string[] = Array(escapes).fill('escape');
  const rest = sequence.slice(escapes);
  if (rest === '') return keys;
  if (isCharacter(rest) && !/\p{Cc}/u.test(rest)) return [...keys, rest];
  if (!name || name === 'undefined') return keys;
  return [...keys, `${ctrl ? 'ctrl+' : ''}${shift && name === 'tab' ? 'shift+' : ''}${RENAMED[name] ?? name}`];
}

/** Hears every key, however many arrive at once, until it is disposed of. */
export function readKeys(input: NodeJS.ReadableStream, onKey: (key: string) => void): Disposable {
  let previous: string | undefined;
  const listener = (_text: string, key: Key): void => {
    if (!(key.sequence === '\n' && previous === '\r')) for (const name of keysOf(key)) onKey(name);
    previous = key.sequence;
  };
  emitKeypressEvents(input, { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface);
  input.on('keypress', listener).resume();
  return { [Symbol.dispose]: () => void input.off('keypress', listener).pause() };
}
