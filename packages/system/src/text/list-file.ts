import { dirname, resolve } from 'node:path';
import { HoldfastError } from '../error.js';
import { bytesOf, textOf } from '../paths/bytes.js';
import { existsAsWritten, resolveTypedPath } from '../paths/typed-path.js';
import { decodeText, readUserFile, type TextFileKind, textOfFile, utf16Order } from './text-file.js';

const LIST_FILE: TextFileKind = { name: 'list file', maxMebibytes: 64, windows1252: true };

/** The names from `find -print0`. UTF-16 has zeros too, but mostly with single bytes between them. */
function zeroEnded(bytes: Buffer, base: string): string[] | undefined {
  if (bytes.at(-1) !== 0 || bytes[0] === 0xff || bytes[0] === 0xfe) return undefined;
  const names = textOf(bytes).split('\0').filter(Boolean);
  const long = names.filter((name) => name.length > 1);
  const exists = (name: string): boolean => existsAsWritten(name, base);
  const sure = long.length === names.length || long.some(exists) || names.every(exists);
  return sure ? names.map((name) => resolve(base, name)) : undefined;
}

/** A line that exists exactly as written is that file. Any other was typed by a person, in some encoding. */
function pathsOfLine(line: string, base: string): string[] {
  if (line === '') return [];
  const exact = [line, line.replace(/\r$/, '')].find((one) => one !== '' && existsAsWritten(one, base));
  // A stray folder named `~` must not take the place of the home folder.
  if (exact !== undefined && !/^~($|\/)/.test(exact)) return [resolve(base, exact)];
  return decodeText(bytesOf(line))
    .split('\n')
    .map((one) => one.trim())
    .filter((one) => one !== '' && (!one.startsWith('#') || existsAsWritten(one, base)))
    .map((one) => resolveTypedPath(one, base, { source: true }))
    .filter((path) => exact === undefined || existsAsWritten(path))
    .concat(exact === undefined ? [] : resolve(base, exact));
}

function pathsOfLines(bytes: Buffer, path: string, base: string): string[] {
  const text = textOfFile(bytes, path, LIST_FILE);
  return (utf16Order(bytes) ? text : textOf(bytes).replace(/^\uFEFF/, '')).split('\n').flatMap((line, at) => {
    try {
      return pathsOfLine(line, base);
    } catch (error) {
      if (!(error instanceof HoldfastError)) throw error;
      throw new HoldfastError('config', `${path}, line ${at + 1}: ${error.message}`, error.hint);
    }
  });
}

/** The absolute paths in a file of one path to a line. Relative ones start from the file's own folder. */
export function readListFile(path: string): string[] {
  // A pipe from the shell has no folder of its own.
  const base = /^\/(dev|proc)\//.test(path) ? '.' : dirname(resolve(path));
  const bytes = readUserFile(path, LIST_FILE);
  const paths = zeroEnded(bytes, base) ?? pathsOfLines(bytes, path, base);
  if (paths.length === 0) {
    throw new HoldfastError('config', `The list file ${path} names nothing.`, 'Put one folder or file on each line.');
  }
  return [...new Set(paths)];
}
