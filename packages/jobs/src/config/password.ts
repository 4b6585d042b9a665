import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { PasswordSource } from '@holdfast/repository';
import { displayLocation } from '@holdfast/repository';
import {
  type Clock,
  decodeText,
  defaultRepository,
  type Folders,
  HoldfastError,
  hasControllingTerminal,
  isAscii,
  isGuessed,
  ownFiles,
  passwordIn,
  readPasswordFile,
  systemClock,
} from '@holdfast/system';
import { passwordFiles } from './files-in-use.js';
import { createSecretFile } from './private-file.js';

/** The ways to name a password. */
export interface PasswordSettings {
  password?: string;
  /** The file that `password` is from, if its letters had to be guessed. It opens a repository, but seals no new one. */
  passwordGuessedFrom?: string;
  passwordFile?: string;
  passwordCommand?: string;
}

export interface PasswordRequest extends PasswordSettings {
  location: string;
  folders: Folders;
  env?: NodeJS.ProcessEnv;
  /** What a configuration file says, which flags and variables beat. Its command runs in `folder`. */
  configured?: PasswordSettings & { folder?: string };
  /** Asks the user. Leave it out where nobody can answer. */
  prompt?: (request: { creating: boolean }) => Promise<string>;
  onNotice?: (message: string) => void;
  /** How long a password command may take. By default five minutes, or for ever where there is a `prompt`. */
  commandTimeoutMilliseconds?: number;
  signal?: AbortSignal;
  clock?: Clock;
}

const MAX_COMMAND_OUTPUT = 1024 * 1024;
const UNATTENDED_COMMAND_MILLISECONDS = 300_000;

function guessedPassword(origin: string, hint: string): HoldfastError {
  const message = `The password from ${origin} has letters in an unknown encoding, so nobody might be able to type it.`;
  return new HoldfastError('config', `${message} It was not made the password of anything.`, hint);
}

/** A variable's value as a new password. Node has put U+FFFD for each byte that is not UTF-8, and the byte is lost. */
export function newPasswordIn(variable: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  if (env[variable]?.includes('\ufffd')) throw guessedPassword(variable, 'Set it in UTF-8.');
  return env[variable] || undefined;
}

async function runPasswordCommand(
  creating: boolean,
  command: string,
  request: PasswordRequest,
  cwd?: string,
): Promise<string> {
  const { runShell } = await import('./shell.js');
  const { env = process.env, clock = systemClock, signal, prompt, commandTimeoutMilliseconds } = request;
  const timeoutMilliseconds = commandTimeoutMilliseconds ?? (prompt ? undefined : UNATTENDED_COMMAND_MILLISECONDS);
  const printed = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const flooded = new AbortController();
  let size = 0;
  const failure = await runShell(command, {
    ...{ env, cwd, clock, timeoutMilliseconds },
    signal: signal ? AbortSignal.any([signal, flooded.signal]) : flooded.signal,
    keepTerminal: hasControllingTerminal(),
    onData(piece, stream) {
      size += piece.length;
      if (size > MAX_COMMAND_OUTPUT) flooded.abort();
      else printed[stream].push(piece);
    },
  }).catch((error: unknown) => (flooded.signal.aborted ? 'failed (it printed over 1 MiB)' : Promise.reject(error)));
  const output = Buffer.concat(printed.stdout);
  const password = passwordIn(decodeText(output));
  if (!failure && creating && password && isGuessed(output) && !isAscii(password))
    throw guessedPassword('the password command', 'Have it print UTF-8.');
  if (!failure && password !== undefined) return password;
  // The command itself may hold the secret, so no message repeats it.
  const said = decodeText(Buffer.concat(printed.stderr)).trim().split('\n').at(-1)?.slice(0, 300);
  const hint = 'Run the password command yourself: it must print the password and exit with status 0.';
  throw new HoldfastError(
    'config',
    `The password command ${failure ?? 'printed nothing'}${said ? `: ${said}` : '.'}`,
    hint,
  );
}

async function passwordFrom(
  creating: boolean,
  settings: PasswordSettings,
  request: PasswordRequest,
  cwd?: string,
): Promise<string | undefined> {
  if (settings.passwordFile !== undefined && settings.passwordCommand !== undefined) {
    throw new HoldfastError('usage', 'Both a password file and a password command were given.', 'Give only one.');
  }
  if (creating && settings.passwordGuessedFrom)
    throw guessedPassword(
      settings.passwordGuessedFrom,
      'Save the file as UTF-8 (in Notepad: Save As, Encoding), and run this again.',
    );
  if (settings.password) return settings.password;
  if (settings.passwordFile !== undefined) return readPasswordFile(settings.passwordFile);
  if (settings.passwordCommand !== undefined)
    return runPasswordCommand(creating, settings.passwordCommand, request, cwd);
  return undefined;
}

function generatedPassword({ location, folders, onNotice }: PasswordRequest, creating: boolean): string | undefined {
  if (resolve(location) !== resolve(defaultRepository(folders))) return undefined;
  const file = ownFiles(folders).password;
  if (!creating) return existsSync(file) ? readPasswordFile(file) : undefined;
  const origin = createSecretFile(file) ? 'A password was generated and saved in' : 'The password is in';
  onNotice?.(`${origin} ${file}. Keep a copy elsewhere: nothing can be restored without it.`);
  onNotice?.('A backup on the same disk does not survive that disk. Use --repo to back up to another one.');
  return readPasswordFile(file);
}

/**
 * Finds the password when it is first needed: from flags, `HOLDFAST_PASSWORD`, the configuration file, the default
 * repository's generated file, or a prompt, in that order.
 */
export function passwordSource(request: PasswordRequest): PasswordSource {
  const { env = process.env, configured = {} } = request;
  const source: PasswordSource = async ({ creating }) => {
    const password =
      (await passwordFrom(creating, request, request)) ??
      (creating ? newPasswordIn('HOLDFAST_PASSWORD', env) : env.HOLDFAST_PASSWORD || undefined) ??
      (await passwordFrom(creating, configured, request, configured.folder)) ??
      generatedPassword(request, creating) ??
      (await request.prompt?.({ creating }));
    if (password) return password;
    throw new HoldfastError(
      'usage',
      `No password was given for ${displayLocation(request.location)}.`,
      'Use --password-file FILE, --password-command COMMAND or HOLDFAST_PASSWORD, or type one at a terminal.',
    );
  };
  const filesInUse = [...passwordFiles(request, env), ...passwordFiles(configured, env, configured.folder)];
  return Object.assign(source, { filesInUse });
}
