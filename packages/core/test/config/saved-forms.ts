const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** The ways in which editors and shells save the same text. */
export const SAVED_FORMS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a BOM': (text) => Buffer.from(`\uFEFF${crlf(text)}`),
  'UTF-16 LE': (text) => utf16(`\uFEFF${crlf(text)}`),
  'UTF-16 BE': (text) => utf16(`\uFEFF${crlf(text)}`).swap16(),
  'UTF-16 LE with no BOM': (text) => utf16(crlf(text)),
  'UTF-16 BE with no BOM': (text) => utf16(text).swap16(),
  'blank lines and trailing spaces': (text) => Buffer.from(`\n${text.replaceAll('\n', ' \t\n\n')}`),
  'no last newline': (text) => Buffer.from(text.trimEnd()),
};
