import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { HoldfastError, reasonOf } from '../error.js';

const MIB = 1024 * 1024;

export interface TextFileKind {
  /** What messages call the file, such as `list file`. */
  name: string;
  maxMebibytes: number;
  /** Whether bytes that are not Unicode are taken as Windows-1252. Otherwise they are refused. */
  windows1252?: boolean;
}

/** Notepad and PowerShell mark UTF-16. Unmarked, it shows by the zero half of each ASCII character. */
export function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes.length % 2 !== 0 || !bytes.includes(0)) return undefined;
  let little = 0;
  let big = 0;
  for (let at = 0; at < bytes.length; at += 2) {
    if (bytes[at + 1] === 0 && bytes[at] !== 0) little++;
    if (bytes[at] === 0 && bytes[at + 1] !== 0) big++;
  }
  // Lines that PowerShell appended to a UTF-8 file leave most of it in single bytes, so its start is checked too.
  const start = bytes.subarray(0, 8);
  if (start.every((byte) => byte >= 0x20 && byte < 0x7f)) return undefined;
  return little > big ? 'utf-16le' : big > little ? 'utf-16be' : undefined;
}

/** Whether `decodeText` has to guess a code page for these bytes. */
export const isGuessed = (bytes: Uint8Array): boolean => !utf16Order(bytes) && !isUtf8(bytes);

/** Line by line, since a file that two editors have added to may hold both encodings. */
function decodeLegacy(bytes: Uint8Array): string {
  const decoder = new TextDecoder('windows-1252');
  // Unless it is streaming, Node 20 decodes Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
  const decodeLine = (line: Buffer): string =>
    isUtf8(line) ? line.toString() : decoder.decode(line, { stream: true });
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^\r\n]+/g, (line) => decodeLine(Buffer.from(line, 'latin1')));
}

/** Text with `\n` line ends and no byte-order marks, from UTF-8, UTF-16 or, failing those, Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Order(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeLegacy(bytes);
  return text.replace(/\r\r?\n?/g, '\n').replace(/^(?:\uFEFF|ï»¿)+/gm, '');
}

/** Reads pipes as well as files, and stops at the limit even on an endless device. */
function readUpTo(path: string, limit: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const pieces: Buffer[] = [];
    for (let total = 0; total <= limit; ) {
      const piece = Buffer.allocUnsafe(65536);
      const length = readSync(file, piece);
      if (length === 0) break;
      pieces.push(Buffer.from(piece.subarray(0, length)));
      total += length;
    }
    return Buffer.concat(pieces);
  } finally {
    closeSync(file);
  }
}

/** The one way in for every file that a user writes. */
export function readUserFile(path: string, kind: TextFileKind): Buffer {
  const limit = kind.maxMebibytes * MIB;
  let bytes: Buffer;
  try {
    bytes = readUpTo(path, limit);
  } catch (cause) {
    const message = `Cannot read the ${kind.name} ${path}: ${reasonOf(cause)}.`;
    throw new HoldfastError('config', message, 'Check its path and its permissions.', { cause });
  }
  if (bytes.length > limit) {
    const message = `The ${kind.name} ${path} is over the limit of ${kind.maxMebibytes} MiB.`;
    throw new HoldfastError('config', message, 'Check that it is the file you meant.');
  }
  return bytes;
}

/** The text of what `readUserFile` gave. */
export function textOfFile(bytes: Buffer, path: string, kind: TextFileKind): string {
  const text = decodeText(bytes);
  const refuse = (before: string, problem: string): HoldfastError => {
    const message = `${path}, line ${before.split('\n').length}: this ${kind.name} ${problem}.`;
    return new HoldfastError('config', message, 'Save it as UTF-8 text.');
  };
  if (text.includes('\0')) throw refuse(text.slice(0, text.indexOf('\0')), 'is not text, or mixes two encodings');
  if (!kind.windows1252 && isGuessed(bytes)) {
    throw refuse(bytes.toString().split('\uFFFD', 1)[0]!, 'is neither UTF-8 nor UTF-16');
  }
  return text;
}

export function readTextFile(path: string, kind: TextFileKind): string {
  return textOfFile(readUserFile(path, kind), path, kind);
}

/** The patterns in a file in gitignore syntax, where only a backslash keeps a trailing space. */
export function readExcludeFile(path: string): string[] {
  return readTextFile(path, { name: 'exclude file', maxMebibytes: 16 })
    .split('\n')
    .map((line) => {
      const trimmed = line.trimEnd();
      return trimmed.endsWith('\\') ? line.slice(0, trimmed.length + 1) : trimmed;
    })
    .filter((line) => line !== '' && !line.startsWith('#'));
}

/** The first line that is not blank, without trailing spaces. */
export function passwordIn(text: string): string | undefined {
  return text
    .split('\n')
    .find((line) => line.trim() !== '')
    ?.trimEnd();
}

export function readPasswordFile(path: string): string {
  const password = passwordIn(readTextFile(path, { name: 'password file', maxMebibytes: 1 }));
  if (password !== undefined) return password;
  throw new HoldfastError('config', `The password file ${path} is empty.`, 'Put the password on its first line.');
}
