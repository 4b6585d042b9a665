import { isRemote } from '@holdfast/storage';
import { expandPath, isWindowsPath, resolveTypedLocation } from '@holdfast/system';

/** A location with its variables filled in. An address stays as it is, and so does another system's path. */
export function filledIn(location: string, base = '.'): string {
  const foreign = process.platform !== 'win32' && isWindowsPath(location);
  return foreign || isRemote(location, base) ? location : expandPath(location, base);
}

/** The location that a file in the folder `base` names. A variable may hold a whole address. */
export function locationFrom(text: string, base: string): string {
  const filled = /^[$%]/.test(text) ? filledIn(text, base) : text;
  return isRemote(filled, base) ? filled : resolveTypedLocation(text, base);
}
