import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';

/** Explorer's properties box puts invisible direction marks around a path that is copied from it. */
const DIRECTION_MARKS = /^[\u200E\u200F\u202A-\u202E]+|[\u200E\u200F\u202A-\u202E]+$/g;

export function unquote(text: string): string {
  const bare = text.trim().replace(DIRECTION_MARKS, '');
  return /^(".+"|'.+'|“.+”)$/.test(bare) ? bare.slice(1, -1).replace(DIRECTION_MARKS, '') : bare;
}

/** Whether a path starts with a drive letter or names a Windows share. */
export function isWindowsPath(path: string): boolean {
  return /^([a-z]:([\\/]|$)|\\\\)/i.test(path);
}

/** An absolute path from one as people write it in files: perhaps quoted, from `~`, or with either kind of slash. */
export function resolveTypedPath(text: string, base: string): string {
  const path = unquote(text).replace(/^~(?=$|[\\/])/, () => homedir());
  // On Windows a bare `D:` would mean the working folder of that drive.
  if (process.platform === 'win32') return resolve(base, /^[a-z]:$/i.test(path) ? `${path}\\` : path);
  // Here a backslash can also be part of a name, so a path that exists as written is left alone.
  const literal = resolve(base, path);
  return path.includes('\\') && !existsSync(literal) ? resolve(base, path.replaceAll('\\', '/')) : literal;
}

/** The same for a repository. Another system's path stays as written, to be refused if it is ever used. */
export function resolveTypedLocation(text: string, base: string): string {
  const bare = unquote(text);
  return process.platform !== 'win32' && isWindowsPath(bare) ? bare : resolveTypedPath(text, base);
}
