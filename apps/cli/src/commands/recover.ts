import type { Command } from 'commander';
import { define } from './define.js';
import { wholeNumber } from './parse.js';

export function defineRecover(program: Command): void {
  const command = program
    .command('recover')
    .helpGroup('Back up and restore:')
    .description('bring back the last good snapshot of every set')
    .option('--to <folder>', 'recover into this folder')
    .option('--in-place', 'recover to where the files came from')
    .option('--overwrite', 'replace files that are there and differ')
    .option('--keep-both', 'put the backed-up version beside a file that differs')
    .option('--numeric-owner', 'give owners by their stored numbers, not by their names')
    .option('-t, --threads <n>', 'worker threads (default: the cores, up to 8)', wholeNumber)
    .option('--dry-run', 'show what would happen, and change nothing');
  const examples = ['recover --repo /mnt/usb/backups --to ~/recovered', 'recover --in-place --host laptop'];
  define(command, examples, async () => (await import('../actions/recover.js')).recoverAction);
}
