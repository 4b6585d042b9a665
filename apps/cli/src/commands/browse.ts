import type { Command } from 'commander';
import { define } from './define.js';
import { offlineOption } from './history.js';

const actions = () => import('../actions/browse.js');

export function defineBrowsing(program: Command): void {
  const command = (usage: string): Command => program.command(usage).helpGroup('Look inside:');
  define(
    command('snapshots').description('list snapshots, oldest first').addOption(offlineOption()),
    ['snapshots', 'snapshots -n documents --json'],
    async () => (await actions()).snapshotsAction,
  );
  define(
    command('ls <snapshot> [path]')
      .description('list the files in a snapshot')
      .option('-R, --recursive', 'go into folders too')
      .addOption(offlineOption()),
    ['ls latest ~/Documents'],
    async () => (await actions()).lsAction,
  );
  define(
    command('cat <snapshot> <path>').description('write a file from a snapshot to standard output'),
    ['cat latest~1 ~/Documents/notes.txt'],
    async () => (await actions()).catAction,
  );
}
