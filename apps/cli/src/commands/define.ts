import type { Command } from 'commander';
import { exampleLines } from '../help.js';
import type { Action } from '../session.js';

/** Finishes a command's definition with its examples and its action, which is loaded only when it runs. */
export function define(command: Command, examples: string[], load: () => Promise<Action>): Command {
  const lines = examples.flatMap(exampleLines);
  return command
    .addHelpText('after', `\nExample${examples.length > 1 ? 's' : ''}:\n${lines.join('\n')}`)
    .action(async () => {
      const [{ runAction }, action] = await Promise.all([import('../session.js'), load()]);
      const { args } = command;
      const words = args.some((word) => /^[~$%]/.test(word))
        ? (await import('../path-flags.js')).expandedArguments(command)
        : args;
      await runAction(action, words, command.optsWithGlobals());
    });
}
