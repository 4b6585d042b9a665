import { readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { attempt, resolveTypedPath } from '@holdfast/system';
import { useMemo, useState } from 'react';
import { type Field, useField } from './field.js';
import { accent, cursor, tail } from './line.js';

/** The folders in a folder, by name. One that cannot be read has none. */
export function foldersIn(path: string): string[] {
  const isFolder = (name: string): boolean => attempt(() => statSync(join(path, name)).isDirectory()) ?? false;
  try {
    return readdirSync(path, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() || (entry.isSymbolicLink() && isFolder(entry.name)))
      .map(({ name }) => name)
      .sort();
  } catch {
    return [];
  }
}

/** A path that is half typed may hold a variable that is not set. That is refused only when it is entered. */
function foldersInTyped(text: string): string[] {
  return attempt(() => foldersIn(resolveTypedPath(text))) ?? [];
}

export function sharedStart<T>(lists: readonly (readonly T[])[]): T[] {
  const [first = [], ...others] = lists;
  const end = first.findIndex((item, at) => others.some((other) => other[at] !== item));
  return first.slice(0, end < 0 ? undefined : end);
}

/** A field in which Tab completes the names of folders. Typing replaces a suggestion, unless it has been edited. */
export function usePathField(suggested = ''): Field & { matches: string[] } {
  const field = useField(suggested);
  const [untouched, setUntouched] = useState(true);
  const onText = (text: string): void => (untouched ? field.set(text) : field.onText(text));
  const begun = /[^/\\]*$/.exec(field.value)![0];
  const folder = field.value.slice(0, field.value.length - begun.length);
  const names = useMemo(() => (folder.includes('://') ? [] : foldersInTyped(folder)), [folder]);
  const matches = field.value ? names.filter((name) => (begun ? name.startsWith(begun) : !name.startsWith('.'))) : [];
  const complete = (): void => {
    const shared = sharedStart(matches.map((name) => [...name])).join('');
    if (matches.length > 0) field.set(folder + shared + (matches.length === 1 ? sep : ''));
  };
  const tab = { keys: ['tab'], hint: 'complete', help: "Complete a folder's name", run: complete };
  const touching =
    (run: (input: string) => void) =>
    (input: string): void => {
      run(input);
      setUntouched(false);
    };
  return {
    ...field,
    matches: untouched ? [] : matches,
    onText: touching(onText),
    bindings: [tab, ...field.bindings].map((row) => ({ ...row, run: touching(row.run) })),
    line: (label, width) =>
      untouched && field.value
        ? [accent(`${label} `), cursor(tail(field.value, width - label.length - 1))]
        : field.line(label, width),
  };
}
