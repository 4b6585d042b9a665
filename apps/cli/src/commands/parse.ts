import { InvalidArgumentError } from 'commander';

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** For a flag that may be given more than once. */
export function each(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
