import { filledIn } from '@holdfast/jobs';
import { expandPath, expandStoredPath, HoldfastError } from '@holdfast/system';
import { type Command, CommanderError, InvalidArgumentError } from 'commander';
import { Exit } from './exit-codes.js';

/** An address is no path, and may hold a secret that no message should repeat. */
const ADDRESS = /^[a-z][\w+.-]+:/i;

function expanded(text: string, flags: string): string {
  if (/<(repo|where)>/.test(flags)) return filledIn(text);
  if (flags.includes('<path>')) return expandStoredPath(text);
  return ADDRESS.test(text) ? text : expandPath(text);
}

/** Has every flag that takes a path fill in `~` and variables, which no shell did in quotes, in cmd.exe or after `=`. */
export function expandPathFlags(command: Command): void {
  for (const option of command.options) {
    const { parseArg, flags } = option;
    if (!/<(file|folder|path|repo|where)>/.test(flags)) continue;
    option.argParser((text: string, earlier: unknown) => {
      try {
        const path = expanded(text, flags);
        return parseArg ? parseArg(path, earlier) : path;
      } catch (error) {
        if (!(error instanceof HoldfastError)) throw error;
        const message = `${error.message} ${error.hint}`;
        // Commander quotes an invalid argument in full.
        throw ADDRESS.test(text)
          ? new CommanderError(Exit.usage, 'address', message)
          : new InvalidArgumentError(message);
      }
    });
  }
  command.commands.forEach(expandPathFlags);
}

/** A command's arguments, with the same done for those that name something in a snapshot. */
export function expandedArguments(command: Command): string[] {
  const { args, registeredArguments: known } = command;
  // A backup's paths are on the disk, and have rules of their own.
  if (command.name() === 'backup') return args;
  return args.map((word, at) =>
    /path|pattern/.test((known[at] ?? known.at(-1))?.name() ?? '') ? expandStoredPath(word) : word,
  );
}
