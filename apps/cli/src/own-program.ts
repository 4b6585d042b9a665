import { realpathSync } from 'node:fs';
import { basename, delimiter, isAbsolute, join } from 'node:path';

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/**
 * The words that start this program from a scheduler. Homebrew and its like keep Node in a folder named for its version,
 * which the next upgrade removes, so a lasting link to the same Node is preferred.
 */
export function ownProgram(): string[] {
  const node = (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !/multishell|node_modules|[\\/]te?mp[\\/]/i.test(folder))
    .map((folder) => join(folder, basename(process.execPath)))
    .find((path) => realPath(path) === realPath(process.execPath));
  return [node ?? process.execPath, realpathSync(process.argv[1]!)];
}
