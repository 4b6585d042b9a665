import type { Command } from 'commander';
import type { Action } from '../session.js';

/** Finishes a command's definition with its examples and its action, which is loaded only when it runs. */
export function define(command: Command, examples: string[], load: () => Promise<Action>): Command {
  const lines = examples.map((example) => `  holdfast ${example}`);
  return command
    .addHelpText('after', `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.join('\n')}`)
    .action(async () => {
      const [{ runAction }, action] = await Promise.all([import('../session.js'), load()]);
      await runAction(action, command.args, command.optsWithGlobals());
    });
}
