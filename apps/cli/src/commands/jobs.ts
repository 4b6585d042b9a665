import type { RunKind, RunStatus, SystemSchedulerName } from '@holdfast/jobs';
import { type Command, Option } from 'commander';
import { define } from './define.js';
import { wholeNumber } from './parse.js';

const KINDS: RunKind[] = ['backup', 'restore', 'rotate', 'prune', 'check', 'copy'];
const STATUSES: RunStatus[] = ['queued', 'running', 'succeeded', 'warnings', 'failed', 'cancelled', 'interrupted'];
const SCHEDULERS: SystemSchedulerName[] = ['systemd', 'launchd', 'schtasks', 'cron'];

export function defineJobs(program: Command): void {
  const command = (usage: string, description: string): Command =>
    program.command(usage).helpGroup('Jobs and schedules:').description(description);

  define(
    command('run [job...]', 'run the jobs of holdfast.toml')
      .option('--due', 'only those whose scheduled time has passed since they last ran')
      .option('--scheduled', 'record the runs as scheduled, and wait for a repository that is busy or away')
      .option('--dry-run', 'count what would be read; run no command and write nothing'),
    ['run', 'run documents'],
    async () => (await import('../actions/run.js')).runJobsAction,
  );
  define(
    command('status [job...]', 'say whether each job and backup set is safe; exit 3 if not').option(
      '--timeout <seconds>',
      'how long a destination has to answer (default: 30)',
      wholeNumber,
    ),
    ['status', 'status documents --json'],
    async () => (await import('../actions/status.js')).statusAction,
  );
  define(
    command('jobs [job...]', "show each job's last result, last success and next run").option(
      '--check',
      'exit 3 if a job is overdue, its last run failed, or an alarm is open',
    ),
    ['jobs'],
    async () => (await import('../actions/jobs.js')).jobsAction,
  );
  define(
    command('log [job]', 'show the run history, newest first')
      .addOption(new Option('--kind <kind>', 'only runs of this kind').choices(KINDS))
      .addOption(new Option('--status <status>', 'only runs with this status').choices(STATUSES))
      .option('--limit <n>', 'how many runs to show', wholeNumber, 50)
      .option('--before <id>', 'only runs older than this one', wholeNumber),
    ['log', 'log documents --status failed'],
    async () => (await import('../actions/jobs.js')).logAction,
  );
  define(
    command('notify-test [job...]', "send a test failure to each job's webhook, or to the desktop").option(
      '--success',
      'send a test success, which a monitor takes for a backup',
    ),
    ['notify-test', 'notify-test documents --success'],
    async () => (await import('../actions/notify-test.js')).notifyTestAction,
  );

  const schedule = command('schedule', "have the system's scheduler run jobs").addHelpText(
    'after',
    '\nExample:\n  holdfast schedule install --dry-run',
  );
  const change = (usage: string, description: string): Command =>
    schedule
      .command(usage)
      .description(description)
      .addOption(new Option('--scheduler <name>', "which one (default: this system's)").choices(SCHEDULERS))
      .option('--dry-run', 'print what would be written and run');
  define(
    change('install [job...]', 'schedule every job that has a schedule, or those named').option(
      '--cron <schedule>',
      "a schedule in place of the job's own",
    ),
    ['schedule install', 'schedule install --config config.ini --cron "0 19 * * *"'],
    async () => (await import('../actions/schedule.js')).installAction,
  );
  define(
    change('remove [job...]', 'take jobs off the schedule'),
    ['schedule remove'],
    async () => (await import('../actions/schedule.js')).removeAction,
  );
}
