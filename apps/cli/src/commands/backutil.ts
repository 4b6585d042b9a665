import { Command } from 'commander';
import { wholeNumber } from './parse.js';

/** Set when the package is bundled. */
declare const HOLDFAST_VERSION: string;

const OLD_FLAGS = ['--name', '--list', '--incremental', '--rotate', '--threads', '--help'];

/** Python lets a flag be cut short, as in `--inc`. Each of Backutil's begins with a letter of its own. */
export function spelledOut(args: string[]): string[] {
  return args.map((arg) =>
    arg.replace(/^--[a-z]+(?=$|=)/, (start) => OLD_FLAGS.find((flag) => flag.startsWith(start)) ?? start),
  );
}

export function buildBackutil(): Command {
  return new Command('backutil')
    .description(
      "Backs up with Holdfast, as Backutil's config.ini in the working folder says. Flags override that file.",
    )
    .option('-n, --name <name>', 'the backup set, in place of computer_name')
    .option('-l, --list <file>', 'the list of folders, in place of backup_list')
    .option('-i, --incremental', 'read only files that have changed')
    .option('-r, --rotate <n>', 'keep only the last n snapshots', wholeNumber)
    .option('-t, --threads <n>', 'worker threads', wholeNumber)
    .option('--config <file>', 'another config.ini', 'config.ini')
    .option('--json', 'print exactly one JSON document')
    .option('-q, --quiet', 'print only warnings and errors')
    .version(HOLDFAST_VERSION)
    .addHelpText(
      'after',
      '\nExamples:\n  backutil -i -r 5\n  holdfast restore latest --config config.ini --to restored',
    )
    .configureOutput({ outputError: () => {} })
    .exitOverride()
    .action(async (flags) => {
      const [{ runAction }, { backutilAction }] = await Promise.all([
        import('../session.js'),
        import('../actions/backutil.js'),
      ]);
      await runAction(backutilAction, [], flags);
    });
}
