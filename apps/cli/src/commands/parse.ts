import { InvalidArgumentError } from 'commander';

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** For a flag that may be given more than once. */
export function each(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function byteRate(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?(?:\/s)?$/i.exec(text) ?? [];
  const rate = Math.floor(Number(amount) * 1024 ** (unit ? 'kmg'.indexOf(unit.toLowerCase()) + 1 : 0));
  if (!(rate >= 1024)) throw new InvalidArgumentError('It must be a rate of at least 1K, such as 500K or 2M.');
  return rate;
}
