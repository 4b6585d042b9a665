import { createHash } from 'node:crypto';
import { delimiter, isAbsolute, resolve } from 'node:path';
import { displayLocation } from '@holdfast/repository';
import { isRemote } from '@holdfast/storage';
import { HoldfastError } from '@holdfast/system';
import { type Access, repositoryLocation } from '../config/access.js';
import type { Config, Job } from '../config/config.js';
import { cronFields, cronProblem } from '../config/cron.js';
import { scheduleMark } from './inspect.js';
import type { ScheduledTask } from './system-scheduler.js';
import { destinationVariables } from './variables.js';

/** A scheduled run must find the same folders as the user's own commands. Secrets are never copied. */
const FOLDER_VARIABLES = ['HOLDFAST_HOME', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'XDG_STATE_HOME', 'XDG_CACHE_HOME'];

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 6);

/** Two files may each have a job of one name, so an id ends with a mark of its file. */
export function taskId(config: Config, name: string): string {
  const plain = name.replace(/[^\w.-]/g, '_').slice(0, 64);
  return `holdfast-${plain}${plain === name ? '' : `.${digest(name)}`}-${digest(config.path ?? '')}`;
}

export function isTaskOf(config: Config, id: string): boolean {
  return id.startsWith('holdfast-') && id.endsWith(`-${digest(config.path ?? '')}`);
}

export function taskFor(access: Access, job: Job, schedule: string, program: readonly string[]): ScheduledTask {
  const { config, flags = {}, env = process.env } = access;
  const problem = cronProblem(schedule);
  if (problem) throw new HoldfastError('usage', `The schedule ${problem}`, 'For example: --cron "30 2 * * *".');

  const command = [...program, 'run', '--scheduled', '--quiet', '--config', config.path ?? ''];
  if (flags.location || env.HOLDFAST_REPO) {
    const location = repositoryLocation(access, job);
    if (displayLocation(location) !== location) {
      const hint = 'Take it out of the address, or give the address as `repository` in holdfast.toml.';
      throw new HoldfastError(
        'usage',
        "The repository's address holds a secret, which cannot go into a schedule.",
        hint,
      );
    }
    command.push('--repo', isRemote(location) ? location : resolve(location));
  }
  if (flags.passwordFile) command.push('--password-file', resolve(flags.passwordFile));
  if (config.hostFlag !== undefined) command.push('--host', config.hostFlag);
  if (flags.sshKey) command.push('--ssh-key', resolve(flags.sshKey));
  if (flags.sshKnownHosts) command.push('--ssh-known-hosts', resolve(flags.sshKnownHosts));
  if (flags.limitUpload) command.push('--limit-upload', String(flags.limitUpload));
  if (flags.limitDownload) command.push('--limit-download', String(flags.limitDownload));
  command.push('--', job.name);

  const environment = destinationVariables(access, job).carried;
  for (const name of FOLDER_VARIABLES) if (env[name]) environment[name] = resolve(env[name]);
  // A job's commands expect the programs that the user's shell finds.
  const folders = (env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !folder.includes('node_modules'));
  if (folders.length > 0) environment.PATH = [...new Set(folders)].join(delimiter);

  if ([...command, ...Object.values(environment)].some((word) => /[\0-\x1f]/.test(word))) {
    throw new HoldfastError(
      'usage',
      'A path or setting with a control character in it cannot be scheduled.',
      'Rename it.',
    );
  }
  const description = `Holdfast backup (${job.name}) ${scheduleMark(schedule)}`;
  return { id: taskId(config, job.name), description, schedule, when: cronFields(schedule), command, environment };
}
