import { realpathSync } from 'node:fs';
import { basename, delimiter, isAbsolute, join } from 'node:path';
import { isSea } from 'node:sea';
import { attempt } from '@holdfast/system';

function realPath(path: string): string | undefined {
  return attempt(() => realpathSync(path));
}

/** Whether the path leads to the running Node, or single file. */
export const isThisProgram = (path: string): boolean => realPath(path) === realPath(process.execPath);

function lastingLink(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !/multishell|node_modules|[\\/]te?mp[\\/]/i.test(folder))
    .map((folder) => join(folder, name))
    .find(isThisProgram);
}

/**
 * The words that start this program from a scheduler. Homebrew and its like keep a program in a folder named for its
 * version, which the next upgrade removes, so a lasting link to the same one is preferred.
 */
export function ownProgram(): string[] {
  if (isSea()) return [lastingLink(process.platform === 'win32' ? 'holdfast.exe' : 'holdfast') ?? process.execPath];
  return [lastingLink(basename(process.execPath)) ?? process.execPath, realpathSync(process.argv[1]!)];
}
