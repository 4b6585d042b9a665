import { type Command, Option } from 'commander';
import { define } from './define.js';

const PASSWORD_FLAG = '--archive-password-file <file>';

export function defineArchives(program: Command): void {
  const exporting = program
    .command('export <snapshot> [path...]')
    .helpGroup('Back up and restore:')
    .description('write a snapshot, or some of its paths, as a tar, zip or encrypted 7z archive')
    .requiredOption('-o, --output <file>', 'the archive to create, or - for standard output')
    .addOption(
      new Option('--format <format>', "by default from the file's extension, and tar for -").choices([
        'tar',
        'zip',
        '7z',
      ]),
    )
    .option('--overwrite', 'replace the file if it is there')
    .option(
      PASSWORD_FLAG,
      "a password for the 7z archive other than the repository's (or set HOLDFAST_ARCHIVE_PASSWORD)",
    );
  define(
    exporting,
    ['export latest ~/Documents --output documents.zip', 'export latest --output - | tar -tf -'],
    async () => (await import('../actions/export.js')).exportAction,
  );

  const importing = program
    .command('import')
    .helpGroup('Back up and restore:')
    .description("turn another tool's backups into snapshots")
    .addHelpText('after', '\nExample:\n  holdfast import backutil E:\\archive --config config.ini')
    .command('backutil <folder>')
    .description("import Backutil's .7z archives from its server directory, or from one computer's folder")
    .option(PASSWORD_FLAG, "the archives' password, if it is not the repository's (or set HOLDFAST_ARCHIVE_PASSWORD)")
    .option('--again', 'also import archives whose snapshots have since been removed');
  define(
    importing,
    ['import backutil E:\\archive --config config.ini', 'import backutil /mnt/archive/study-pc --repo /mnt/backups'],
    async () => (await import('../actions/import.js')).importAction,
  );
}
