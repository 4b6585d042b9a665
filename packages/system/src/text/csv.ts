/**
 * Where a spreadsheet would see a formula begin, also after the blanks and quotes that it trims. Where the list separator is
 * a semicolon, a cell starts after each of those too.
 */
const FORMULA = /(?<=^|;)(?=[\s"]*[=+\-@＝＋－＠])|^(?=[\t\r])/g;

function field(value: string | number | bigint | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = value.replace(FORMULA, "'");
  return text === '' || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One record. Text that looks like a formula gets a leading apostrophe; NULL is nothing, and empty text is `""`. */
export function csvRecord(values: readonly (string | number | bigint | null)[]): string {
  return values.map(field).join(',');
}
