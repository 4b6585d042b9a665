import { HoldfastError } from '@holdfast/system';
import { closest, distance } from 'fastest-levenshtein';

/** The error for something wrong in a configuration file. */
export function mistake(path: string, line: number | undefined, problem: string, hint: string): HoldfastError {
  return new HoldfastError('config', `${path}${line ? `, line ${line}` : ''}: ${problem}`, hint);
}

/** A word of the user's, short enough and safe to repeat in a message. */
export function quoted(word: string): string {
  return JSON.stringify(word.length > 60 ? `${word.slice(0, 60)}…` : word);
}

export function didYouMean(word: string, choices: readonly string[]): string {
  const lowered = choices.map((choice) => choice.toLowerCase());
  const typed = word.slice(0, 60).toLowerCase();
  // An abbreviation such as `repo` is many edits from the word that it stands for.
  const nearest =
    closest(
      typed,
      lowered.filter((choice) => choice.startsWith(typed)),
    ) ?? closest(typed, lowered);
  return `Did you mean ${quoted(choices[lowered.indexOf(nearest)] ?? '')}?`;
}

/** The choice that a word is a slip of the keys for, or a part of. */
export function nearMiss(word: string, choices: readonly string[]): string | undefined {
  const typed = word.slice(0, 200).toLowerCase();
  const others = [...new Set(choices)];
  return (
    others.find((choice) => distance(typed, choice.toLowerCase()) <= Math.min(2, typed.length / 3)) ??
    others.find((choice) => typed.length > 2 && choice.toLowerCase().includes(typed))
  );
}
