export const BYTE_RATE_FORM = 'a rate of at least 1K, such as "500K" or "2M"';

/** Bytes a second, or undefined if the text is not such a rate. */
export function byteRate(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d{1,15}(?:\.\d+)?) ?([kmg]?)(?:i?b)?(?:\/s)?$/i.exec(text.trim()) ?? [];
  const rate = Math.floor(Number(amount) * 1024 ** (unit ? 'kmg'.indexOf(unit.toLowerCase()) + 1 : 0));
  return rate >= 1024 ? rate : undefined;
}
