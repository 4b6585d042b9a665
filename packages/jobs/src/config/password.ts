import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { PasswordSource } from '@holdfast/repository';
import { displayLocation } from '@holdfast/repository';
import {
  decodeText,
  defaultRepository,
  type Folders,
  HoldfastError,
  passwordIn,
  readPasswordFile,
} from '@holdfast/system';
import { passwordFiles } from './files-in-use.js';
import { generatedPasswordFile, generatePasswordFile } from './generated-password.js';

/** The ways to name a password. */
export interface PasswordSettings {
  password?: string;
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
}

const MAX_COMMAND_OUTPUT = 1024 * 1024;

async function runPasswordCommand(command: string, env: NodeJS.ProcessEnv, cwd?: string): Promise<string> {
  const { exec } = await import('node:child_process');
  // The command itself may hold the secret, so no message repeats it.
  const hint = 'Run the password command yourself: it must print the password and exit with status 0.';
  return new Promise((accept, refuse) => {
    const options = { env, cwd, encoding: 'buffer', maxBuffer: MAX_COMMAND_OUTPUT, windowsHide: true } as const;
    exec(command, options, (error, output, errors) => {
      const password = passwordIn(decodeText(output));
      if (!error && password !== undefined) return accept(password);
      const outcome = error ? `failed (${error.signal ?? `status ${error.code}`})` : 'printed nothing';
      const said = decodeText(errors).trim().split('\n').at(-1)?.slice(0, 300);
      refuse(new HoldfastError('config', `The password command ${outcome}${said ? `: ${said}` : '.'}`, hint));
    }).stdin?.end();
  });
}

async function passwordFrom(
  settings: PasswordSettings,
  env: NodeJS.ProcessEnv,
  cwd?: string,
): Promise<string | undefined> {
  if (settings.passwordFile !== undefined && settings.passwordCommand !== undefined) {
    throw new HoldfastError('usage', 'Both a password file and a password command were given.', 'Give only one.');
  }
  if (settings.password) return settings.password;
  if (settings.passwordFile !== undefined) return readPasswordFile(settings.passwordFile);
  if (settings.passwordCommand !== undefined) return runPasswordCommand(settings.passwordCommand, env, cwd);
  return undefined;
}

function generatedPassword({ location, folders, onNotice }: PasswordRequest, creating: boolean): string | undefined {
  if (resolve(location) !== resolve(defaultRepository(folders))) return undefined;
  const file = generatedPasswordFile(folders);
  if (!creating) return existsSync(file) ? readPasswordFile(file) : undefined;
  const origin = generatePasswordFile(file) ? 'A password was generated and saved in' : 'The password is in';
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
      (await passwordFrom(request, env)) ??
      (env.HOLDFAST_PASSWORD || undefined) ??
      (await passwordFrom(configured, env, configured.folder)) ??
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
