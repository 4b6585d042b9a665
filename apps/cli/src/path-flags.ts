import { expandPath, HoldfastError } from '@holdfast/system';
import { type Command, InvalidArgumentError } from 'commander';

/** An address is no path, and may hold a secret that no message should repeat. */
const ADDRESS = /^[a-z][\w+.-]+:/i;

/** Has every flag that takes a path fill in `~` and variables, which no shell did in quotes, in cmd.exe or after `=`. */
export function expandPathFlags(command: Command): void {
  for (const option of command.options) {
    const { parseArg, flags } = option;
    if (!/<(file|folder|path|repo|where)>/.test(flags)) continue;
    option.argParser((text: string, earlier: unknown) => {
      try {
        const path = ADDRESS.test(text) ? text : expandPath(text, '.', { source: flags.includes('<path>') });
        return parseArg ? parseArg(path, earlier) : path;
      } catch (error) {
        throw error instanceof HoldfastError ? new InvalidArgumentError(`${error.message} ${error.hint}`) : error;
      }
    });
  }
  command.commands.forEach(expandPathFlags);
}
