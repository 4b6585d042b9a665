/** What a spreadsheet would take for a formula, also after the blanks that it trims. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

function field(value: string | number | bigint | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) ? `'${value}` : value;
  return text === '' || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One record. Text that looks like a formula gets a leading apostrophe; NULL is nothing, and empty text is `""`. */
export function csvRecord(values: readonly (string | number | bigint | null)[]): string {
  return values.map(field).join(',');
}
