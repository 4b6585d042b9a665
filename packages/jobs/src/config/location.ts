import { knownRepository } from '@holdfast/repository';
import { isRemote } from '@holdfast/storage';
import {
  expandPath,
  HoldfastError,
  isWindowsPath,
  platformFolders,
  resolveTypedLocation,
  VARIABLE,
  valueOfVariable,
} from '@holdfast/system';

/** A URL's password, and the settings in an rclone remote. Their `$` is just a letter. */
const SECRET = /(?<=^[^/]*\/\/[^/:]*:).*(?=@)|(?<=^rclone::?[^:,]*,).*(?=:)/is;

/** An address with its variables filled in, unless this machine has used a repository there as it is written. */
function filledAddress(address: string): string {
  if (!/[$%]/.test(address) || knownRepository(platformFolders(process.env), address)) return address;
  const secret = SECRET.exec(address);
  return address.replace(VARIABLE, (written: string, at: number) => {
    if (secret && at >= secret.index && at < secret.index + secret[0].length) return written;
    // `%C3%A9` is a letter.
    if (/^%[\da-f]{2}%/i.test(written)) return written;
    const value = valueOfVariable(written);
    if (value !== undefined || /^%[\da-f]{2}/i.test(written)) return value ?? written;
    const hint =
      'Write the whole address, or set the variable. A scheduled run does not get the variables of your shell.';
    throw new HoldfastError('config', `${written} in the repository's address is not set.`, hint);
  });
}

/** A location with its variables filled in. Another system's path stays as it is. */
export function filledIn(location: string, base = '.'): string {
  if (process.platform !== 'win32' && isWindowsPath(location)) return location;
  return isRemote(location, base) ? filledAddress(location) : expandPath(location, base);
}

/** The location that a file in the folder `base` names. A variable may hold a whole address. */
export function locationFrom(text: string, base: string): string {
  const filled = /^[$%]/.test(text) || isRemote(text, base) ? filledIn(text, base) : text;
  return isRemote(filled, base) ? filled : resolveTypedLocation(text, base);
}
