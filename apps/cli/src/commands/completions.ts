import { Argument, type Command } from 'commander';
import type { Shell } from '../completions.js';
import { define } from './define.js';

export function defineCompletions(program: Command): void {
  const command = program
    .command('completions')
    .helpGroup('Commands:')
    .description("print a script that completes Holdfast's commands and flags in a shell")
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']));
  const examples = ['completions bash >> ~/.bashrc', 'completions fish > ~/.config/fish/completions/holdfast.fish'];
  define(command, examples, async () => async ({ out }, [shell]) => {
    const script = (await import('../completions.js')).completionScript(program, shell as Shell);
    await out.result({ shell, script }, () => script.split('\n'));
  });
}
