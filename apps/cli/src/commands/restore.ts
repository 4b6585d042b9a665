import type { Command } from 'commander';
import { define } from './define.js';
import { each, wholeNumber } from './parse.js';

export function defineRestore(program: Command): void {
  const command = program
    .command('restore <snapshot|path> [path...]')
    .helpGroup('Back up and restore:')
    .description('bring back paths, or a snapshot (an id, latest, a date, yesterday, 3d)')
    .option('--to <folder>', 'restore into this folder')
    .option('--in-place', 'restore to where the files came from')
    .option('--overwrite', 'replace files that are there and differ')
    .option('--keep-both', 'put the backed-up version beside a file that differs')
    .option('--delete', 'remove what the snapshot does not hold from the restored folders')
    .option('--spare-excluded', 'with --delete, keep what the backup excluded')
    .option('--no-spare-excluded', 'delete that too, without asking')
    .option('--include <pattern>', 'restore only what matches, in gitignore syntax; may be repeated', each)
    .option('--exclude <pattern>', 'leave out what matches; may be repeated', each)
    .option('--numeric-owner', 'restore users and groups by number, not by name')
    .option('-t, --threads <n>', 'worker threads (default: the cores, up to 8)', wholeNumber)
    .option('--dry-run', 'show what would happen, and change nothing');
  const examples = [
    'restore ~/Documents/deleted.txt --in-place',
    'restore yesterday ~/Documents/notes.txt --in-place --keep-both',
    'restore latest --to /tmp/restored',
    'restore 2026-03-01 ~/Documents/notes.txt --in-place --overwrite',
  ];
  define(command, examples, async () => (await import('../actions/restore.js')).restoreAction);
}
