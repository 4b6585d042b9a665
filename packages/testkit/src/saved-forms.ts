const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

/** The ways in which editors and shells save the same text. */
export const SAVED_FORMS = {
  'UTF-8': (text: string) => Buffer.from(text),
  'UTF-8 with a BOM': (text: string) => Buffer.from(`\uFEFF${crlf(text)}`),
  'UTF-16 LE': (text: string) => utf16(`\uFEFF${crlf(text)}`),
  'UTF-16 BE': (text: string) => utf16(`\uFEFF${crlf(text)}`).swap16(),
  'UTF-16 LE with no BOM': (text: string) => utf16(crlf(text)),
  'UTF-16 BE with no BOM': (text: string) => utf16(text).swap16(),
  'blank lines and trailing spaces': (text: string) => Buffer.from(`\n${text.replaceAll('\n', ' \t\n\n')}`),
  'no last newline': (text: string) => Buffer.from(text.trimEnd()),
};
