import { dirname } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { errnoOf, HoldfastError, type OperationOptions, systemClock } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import { type RunOutcome, statusOf } from './run.js';

const KEPT_OUTPUT = 2000;
const KEYS = { before: 'before', afterSnapshot: 'after_snapshot', after: 'after' } as const;

type Moment = keyof typeof KEYS;

export interface CommandOptions extends OperationOptions {
  /** Hears what the job's commands print. */
  onOutput?: (text: string) => void;
}

/** Runs a moment's commands in turn, and yields a sentence for each that fails. None repeats a command, which could hold a secret. */
async function* failuresOf(
  moment: Moment,
  access: Access,
  job: Job,
  variables: NodeJS.ProcessEnv,
  { signal, onOutput, onProgress }: CommandOptions,
): AsyncGenerator<string> {
  const commands = job[moment] ?? [];
  if (commands.length === 0) return;
  const { runShell } = await import('../config/shell.js');
  const { config, clock = systemClock } = access;
  const env = { ...(access.env ?? process.env), HOLDFAST_JOB: job.name, ...variables };
  const cwd = config.path ? dirname(config.path) : undefined;
  const timeoutMilliseconds = job.commandTimeoutMilliseconds;
  onProgress?.({ phase: `running ${KEYS[moment]} commands` });
  for (const [index, command] of commands.entries()) {
    const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
    let output = '';
    const onData = (piece: Buffer, stream: keyof typeof decoders): void => {
      const text = decoders[stream].write(piece);
      output = (output + text).slice(-KEPT_OUTPUT);
      onOutput?.(text);
    };
    const failure = await runShell(command, { cwd, env, clock, timeoutMilliseconds, signal, onData }).catch((error) => {
      signal?.throwIfAborted();
      return `could not start (${errnoOf(error)})`;
    });
    if (!failure) continue;
    const said = output.trim().split(/\r?\n/).slice(-3).join(' ');
    const which = commands.length === 1 ? '' : ` number ${index + 1}`;
    yield `The ${KEYS[moment]} command${which} ${failure}${said ? `: ${said}` : '.'}`;
  }
}

export const hasAfterCommands = ({ after, afterSnapshot = [] }: Job): boolean =>
  after.length + afterSnapshot.length > 0;

/** Throws at the first that fails. */
export async function runBeforeCommands(access: Access, job: Job, options: CommandOptions): Promise<void> {
  for await (const failure of failuresOf('before', access, job, {}, options))
    throw new HoldfastError('failed', failure, 'Run that command yourself to see why, then run the job again.');
}

/** These undo what the before commands did, so all of them run, even in a job that was cancelled. Returns their failures. */
export async function runAfterCommands(
  moment: Exclude<Moment, 'before'>,
  access: Access,
  job: Job,
  outcome: RunOutcome<{ snapshot: string | null }>,
  options: CommandOptions = {},
): Promise<string[]> {
  const variables = {
    HOLDFAST_STATUS: statusOf(outcome),
    HOLDFAST_SNAPSHOT: outcome.result?.snapshot ?? '',
    HOLDFAST_ERROR: outcome.error?.message.replaceAll('\0', '') ?? '',
  };
  const failures: string[] = [];
  for await (const failure of failuresOf(moment, access, job, variables, { ...options, signal: undefined }))
    failures.push(failure);
  return failures;
}
