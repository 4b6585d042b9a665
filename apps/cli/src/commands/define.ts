import type { Command } from 'commander';
import type { Session } from '../session.js';

/** Does a command's work. It gives an exit code, or nothing for 0. `args` are the positional arguments, flattened. */
export type Action<Flags = never> = (
  session: Session,
  args: string[],
  flags: Flags,
) => Promise<number | undefined> | Promise<void>;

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
